// A graph's times: as dates where they are dates, and exactly even beyond 2^53.
//
// Charts work in offsets from the graph's first time, which a double holds well enough.

import { count, plural } from "./format.js";

/** @import { Graph, Span, Time } from "../api/types.js" */
/** @typedef {{offset: number, label: string}} Tick */

const MINUTE = 60;
const HOUR = 3600;
const DAY = 86_400;
const MONTH = 30.44 * DAY;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** @type {Record<string, number>} */
const UNIT_SECONDS = { ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, min: MINUTE, h: HOUR, d: DAY };

/** @type {[name: string, seconds: number][]} */
const NAMED_LENGTHS = [
  ["day", DAY],
  ["hour", HOUR],
  ["minute", MINUTE],
  ["second", 1],
  ["millisecond", 1e-3],
];
/** Seconds from 1970 until years have five digits. */
const LAST_DATE = 2.5e11;
const BILLION = 10n ** 9n;

/** Lengths that a clock face or a calendar would use, in seconds. */
const ROUND_SECONDS = [
  ...[1, 2, 5, 10, 30],
  ...[1, 2, 5, 10, 30].map((minutes) => minutes * MINUTE),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR),
  ...[1, 2, 7, 14].map((days) => days * DAY),
];

/**
 * The least of 1, 2, 5, 10, 20, … (or a tenth of them, and so on) that reaches `least`.
 * @param {number} least
 */
export function roundUp(least) {
  const exponent = Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((step) => step >= least) ?? least;
}

/**
 * @param {Time} time
 * @returns {[bigint, number]} The whole part and the fraction.
 */
function split(time) {
  const [, sign, whole, fraction] = /^(-?)(\d+)(\.\d+)?$/.exec(String(time)) ?? [];
  return whole ? [BigInt(sign + whole), Number(sign + (fraction ?? "0"))] : [0n, Number(time)];
}

/**
 * The multiples of `step` from `start` to `end`.
 * @param {number} start
 * @param {number} end
 * @param {number} step
 */
function multiples(start, end, step) {
  const first = Math.ceil(start / step);
  return Array.from({ length: Math.floor(end / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** @param {Date} date */
const dayAndMonth = (date) => `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;

export class Clock {
  /** @param {Graph} graph */
  constructor({ time, read_as }) {
    this.first = time.first;
    this.tick = Number(time.tick);
    /** Seconds in one unit, or 0 if that is unknown. */
    this.seconds = UNIT_SECONDS[time.unit ?? ""] ?? 0;
    this.span = Math.max(this.offset(time.end), this.tick);

    // Small numbers with a unit count from the start of a study, not from 1970.
    const examples = read_as.columns.find(({ position }) => position === read_as.time)?.examples ?? [];
    const writtenAsDates = examples.some((example) => Number.isNaN(Number(example)) && /\d{4}|\/\d/.test(example));
    const [start, end] = [time.first, time.end].map((limit) => Math.abs(Number(limit)) * this.seconds);
    this.dated = this.seconds > 0 && (writtenAsDates || start >= 1e8) && Math.max(start, end) < LAST_DATE;
  }

  /** @param {Time} time */
  offset(time) {
    const [whole, fraction] = split(time);
    const [firstWhole, firstFraction] = split(this.first);
    return Number(whole - firstWhole) + (fraction - firstFraction);
  }

  /**
   * The time at an offset, to the tick.
   * @param {number} offset
   */
  at(offset) {
    if (this.tick >= 1) return String(split(this.first)[0] + BigInt(Math.round(offset)));
    return (Number(this.first) + offset).toFixed(Math.round(-Math.log10(this.tick)));
  }

  /**
   * The offset of a time that was typed, or undefined if it is none.
   * @param {string | undefined} text
   */
  read(text) {
    if (!text) return undefined;
    if (Number.isFinite(Number(text))) return this.offset(text);
    const zoned = /(Z|:\d\d[+-][\d:]+)$/i.test(text) || !text.includes(":");
    const offset = Date.parse(text.replace(" ", "T") + (zoned ? "" : "Z")) / 1000 / this.seconds - Number(this.first);
    return Number.isFinite(offset) ? offset : undefined;
  }

  /**
   * A time for a table: a date with its time of day, exact to the nanosecond, or else every digit.
   * @param {Time} time
   */
  timestamp(time) {
    if (!this.dated || !(Math.abs(Number(time)) * this.seconds < LAST_DATE)) return String(time);
    const [whole, fraction] = split(time);
    const perUnit = BigInt(Math.round(this.seconds * 1e9));
    const nanoseconds = whole * perUnit + BigInt(Math.round(fraction * Number(perUnit)));
    const rest = ((nanoseconds % BILLION) + BILLION) % BILLION;
    const text = new Date(Number((nanoseconds - rest) / BILLION) * 1000).toISOString().slice(0, 19);
    return text.replace("T", " ") + (rest > 0n ? `.${String(rest).padStart(9, "0").replace(/0+$/, "")}` : "");
  }

  /**
   * The same as a parameter, without the zeros at its end.
   * @param {Time} time
   */
  write(time) {
    return this.timestamp(time).replace(/( 00:00)?:00$/, "");
  }

  /**
   * A span as parameters. One of a minute or more is widened to whole seconds.
   * @param {Span} span
   */
  writeSpan({ from, to }) {
    const isLong = this.dated && (this.offset(to) - this.offset(from)) * this.seconds >= MINUTE;
    const start = this.write(from);
    const end = this.write(to);
    if (!isLong) return { from: start, to: end };
    const nextSecond = new Date(Math.floor(Number(to) * this.seconds + 1) * 1000).toISOString().slice(0, 19);
    return { from: start.split(".")[0], to: end.includes(".") ? nextSecond.replace("T", " ") : end };
  }

  /**
   * One moment for people, to the second or as finely as the graph's span needs.
   * @param {Time} time
   */
  instant(time) {
    const isDaily = this.tick * this.seconds >= DAY;
    return this.#label(time, isDaily ? this.span : Math.min(this.span, 1 / (this.seconds || 1)));
  }

  /**
   * A length of time for people, such as "2.5 hours". Where the unit is unknown it is a plain number.
   * @param {number} length
   */
  duration(length) {
    const seconds = length * this.seconds;
    if (!seconds) return count(Number(length.toPrecision(6)));
    const [name, size] = NAMED_LENGTHS.find(([, size]) => seconds >= size) ?? ["microsecond", 1e-6];
    const amount = seconds / size;
    return plural(amount < 10 ? Number(amount.toPrecision(2)) : Math.round(amount), name);
  }

  /**
   * A time for people, as finely as a stretch of the given length needs.
   * @param {Time} time
   * @param {number} length
   */
  #label(time, length) {
    if (!this.dated) return typeof time === "number" ? count(time) : time;
    const date = this.#date(time);
    const seconds = length * this.seconds;
    const day = `${dayAndMonth(date)} ${date.getUTCFullYear()}`;
    if (seconds >= 3 * DAY || (seconds >= DAY && date.getTime() % (DAY * 1000) === 0)) return day;
    return `${day}, ${date.toISOString().slice(11, seconds < 1 ? 23 : seconds < 10 * MINUTE ? 19 : 16)}`;
  }

  /** @param {Span} span */
  range({ from, to }) {
    const length = this.offset(to) - this.offset(from);
    const [start, end] = [from, to].map((time) => this.#label(time, length));
    if (!this.dated) return `${start} – ${end}`;
    // What the two ends share is said once.
    const [startDay] = start.split(", ");
    const [endDay, endTime] = end.split(", ");
    if (startDay === endDay) return length > 0 ? `${start} – ${endTime}` : start;
    return `${start.replace(` ${this.#date(to).getUTCFullYear()}`, "")} – ${end}`;
  }

  /**
   * A round length of time of at least `least`, as a parameter: "6h" if the unit is known.
   * @param {number} least
   */
  length(least) {
    const length = Math.max(least, this.tick);
    const seconds = length * this.seconds;
    if (seconds === 0) return String(roundUp(length));
    if (seconds <= 0.5) return `${roundUp(seconds * 1000)}ms`;
    const round = ROUND_SECONDS.find((step) => step >= seconds);
    if (!round) return `${[30, 60, 90, 180, 365].find((days) => days * DAY >= seconds) ?? roundUp(seconds / DAY)}d`;
    if (round >= HOUR) return round >= DAY ? `${round / DAY}d` : `${round / HOUR}h`;
    return round >= MINUTE ? `${round / MINUTE}m` : `${round}s`;
  }

  /**
   * At most about `most` round times between two offsets.
   * @param {number} start
   * @param {number} end
   * @param {number} most
   * @returns {Tick[]}
   */
  ticks(start, end, most) {
    const least = Math.max((end - start) / most, this.tick);
    if (this.dated && (end - start) * this.seconds >= 2) return this.#dateTicks(start, end, least * this.seconds);
    const step = roundUp(least);
    const first = Number(this.first);
    if (Math.abs(first) / step > 1e7) {
      return multiples(start, end, step).map((offset) => ({ offset, label: `+${count(offset)}` }));
    }
    return multiples(first + start, first + end, step).map((at) => ({ offset: at - first, label: count(at + 0) }));
  }

  /**
   * @param {number} start
   * @param {number} end
   * @param {number} least Seconds between ticks.
   */
  #dateTicks(start, end, least) {
    const [from, to] = [start, end].map((offset) => this.#date(Number(this.first) + offset));
    /** @type {(date: Date, label: string) => Tick} */
    const tick = (date, label) => ({ offset: date.getTime() / 1000 / this.seconds - Number(this.first), label });
    const step = ROUND_SECONDS.find((seconds) => seconds >= least);
    if (step) {
      const monday = step >= 7 * DAY ? 4 * DAY * 1000 : 0;
      return multiples(from.getTime() - monday, to.getTime() - monday, step * 1000).map((at) => {
        const date = new Date(at + monday);
        const timeOfDay = date.toISOString().slice(11, step < MINUTE ? 19 : 16);
        return tick(date, at % (DAY * 1000) === 0 ? dayAndMonth(date) : timeOfDay);
      });
    }
    const months = [1, 2, 3, 6].find((size) => size * MONTH >= least) ?? 12 * roundUp(Math.max(1, least / MONTH / 12));
    const [firstMonth, lastMonth] = [from, to].map((date) => date.getUTCFullYear() * 12 + date.getUTCMonth());
    return multiples(firstMonth, lastMonth, months)
      .map((index) => new Date(new Date(0).setUTCFullYear(0, index)))
      .filter((date) => date >= from)
      .map((date) => tick(date, `${months < 12 ? `${MONTHS[date.getUTCMonth()]} ` : ""}${date.getUTCFullYear()}`));
  }

  /** @param {Time} time */
  #date(time) {
    return new Date(Math.round(Number(time) * this.seconds * 1000));
  }
}
