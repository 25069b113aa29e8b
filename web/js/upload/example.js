// The example: a seeded simulation of a company's chat while it makes a product. Nobody in it is real.
//
// Research and Design are busy for four weeks, and Factory and Sales for the last four. In the two weeks
// between, one quiet colleague hears from the first pair of teams and briefs the second. She writes less
// than almost anyone, yet every chain of messages from the lab to a customer runs through her.

export const EXAMPLE = { id: "simulated-launch", name: "Product launch (simulated)", goBetween: "Noor (Planning)" };

const TEAMS = {
  Research: "Ada Bruno Chen Dalia Emil Farah Goran Hana",
  Design: "Ines Jonas Kofi Lena Mateo Nils Olga Priya",
  Factory: "Quinn Rosa Samir Tova Umar Vera Wei Ximena",
  Sales: "Yusuf Zoe Anton Bea Carlos Dara Eli Freya",
};

const MONDAY = Date.UTC(2025, 2, 3);
const MESSAGES_PER_TEAM = 13_000;
const HANDED_OVER = 760;

/** @param {number} seed */
function randomFractions(seed) {
  // Lehmer's generator: its products stay below 2^53, so every browser gives the same file.
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** The messages, as a CSV file. */
export function exampleFile() {
  const random = randomFractions(2022);
  const [research, design, factory, sales] = Object.entries(TEAMS).map(([team, names]) =>
    names.split(" ").map((name) => `${name} (${team})`),
  );
  /** @type {string[]} */
  const rows = [];

  /**
   * Those listed first talk more.
   * @param {string[]} team
   */
  const someone = (team) => team[Math.floor(random() * (0.8 + 0.2 * random()) * team.length)];

  /**
   * A message in office hours, most likely midway between two working days.
   * @type {(sender: string, recipient: string, days: number[]) => void}
   */
  const write = (sender, recipient, [first, last]) => {
    const day = Math.floor(first + ((random() + random()) / 2) * (last - first));
    const hours = 24 * (day + 2 * Math.floor(day / 5)) + 8 + 10 * random();
    const sent = new Date(MONDAY + hours * 3_600_000).toISOString().slice(0, 19);
    if (sender !== recipient) rows.push(`${sent}Z,${sender},${recipient}`);
  };

  /** @type {(team: string[], partner: string[], days: number[]) => void} */
  const work = (team, partner, days) => {
    for (let sent = 0; sent < MESSAGES_PER_TEAM; sent++) {
      write(someone(team), someone(random() < 0.12 ? partner : team), random() < 0.08 ? [0, 50] : days);
    }
  };

  work(research, design, [0, 18]);
  work(design, research, [4, 24]);
  for (let sent = 0; sent < HANDED_OVER; sent++) {
    write(someone((random() < 0.5 ? research : design).slice(0, 3)), EXAMPLE.goBetween, [19, 27]);
    write(EXAMPLE.goBetween, someone((random() < 0.5 ? factory : sales).slice(0, 3)), [23, 31]);
  }
  work(factory, sales, [26, 46]);
  work(sales, factory, [32, 50]);

  return new File([["time,sender,recipient", ...rows.sort(), ""].join("\n")], "simulated-launch.csv");
}
