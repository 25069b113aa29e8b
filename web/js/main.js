// Shows the page that the URL names, and runs what every page shares: the theme and dropping a file.

import { graphPage } from "./graph/page.js";
import { fill, h } from "./lib/dom.js";
import { latest } from "./lib/latest.js";
import { currentRoute, go, href } from "./lib/route.js";
import { graphsPage } from "./pages/graphs.js";
import { homePage } from "./pages/home.js";
import { jobsPage } from "./pages/jobs.js";
import { iconButton } from "./parts/controls.js";
import { nothing } from "./parts/panel.js";
import { uploadNew } from "./upload/fresh.js";

/** @import { View } from "./lib/route.js" */

const root = document.documentElement;
const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const nextPage = latest();

/** @type {{place: string, view: View} | undefined} */
let shown;

/**
 * @param {string[]} path
 * @param {AbortSignal} signal
 * @returns {[title: string, view: View]}
 */
function open([section, id], signal) {
  if (!section) return ["Upload", homePage(signal)];
  if (section === "graphs") return id ? [id, graphPage(id, signal)] : ["Graphs", graphsPage(signal)];
  if (section === "jobs") return ["Jobs", jobsPage(signal)];
  const advice = nothing(h("a", { href: href([]) }, "Go to the start"));
  return ["Not found", { element: h("div", { class: "page home" }, h("h1", {}, "There is no such page"), advice) }];
}

function render() {
  const route = currentRoute();
  const place = route.path.slice(0, 2).join("/");
  if (place !== shown?.place) {
    const [title, view] = open(route.path, nextPage());
    document.title = `${title} · walkrank`;
    fill(main, view.element);
    if (shown) main.focus({ preventScroll: true });
    scrollTo(0, 0);
    shown = { place, view };
    for (const link of document.querySelectorAll(".top nav a")) {
      link.ariaCurrent = link.getAttribute("href") === href(route.path.slice(0, 1)) ? "page" : null;
    }
  }
  shown.view.update?.(route);
}

function offerThemes() {
  root.dataset.theme = localStorage.getItem("theme") ?? "";
  const toggle = () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const other = (root.dataset.theme || system) === "dark" ? "light" : "dark";
    root.dataset.theme = other === system ? "" : other;
    localStorage.setItem("theme", root.dataset.theme);
  };
  document.querySelector(".top")?.append(iconButton("theme", "Switch between light and dark", toggle));
}

function acceptDrops() {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    root.classList.add("dropping");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || root.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    root.classList.remove("dropping");
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    go(href([]));
    uploadNew(file);
  });
}

offerThemes();
acceptDrops();
addEventListener("hashchange", render);
render();
