// The bounds of an answer's leading facts over its rounds, one band for each fact.

import { atLogPosition, bounds, format, formatMark, inUnits, leadingExponent, logPosition, ofUnits, parse } from './decimal.js';
import { create, keyedList, setName } from './dom.js';
import uPlot from './uplot.js';

// Each band has its own dashes as well as its own colour. The legend in views.css repeats both.
const DASHES = [[], [8, 3], [2, 3], [8, 3, 2, 3], [4, 6]];

export function boundsChart(parent, legend, onChoose) {
  const setLegend = keyedList(legend, (fact) => fact, () => create('legend-entry'), (entry, fact) => setName(entry.name, fact));
  const resizing = new ResizeObserver(() => parent.clientWidth && plot?.setSize(size()));
  const size = () => ({ width: parent.clientWidth, height: Math.min(320, 0.75 * parent.clientWidth) });
  const redraw = () => plot?.redraw(false, true);
  const colour = (name) => () => getComputedStyle(document.documentElement).getPropertyValue(name);
  let plot;
  let shown;

  resizing.observe(parent);
  addEventListener('themechange', redraw);

  function options() {
    const axis = {
      stroke: colour('--muted'),
      font: '12px system-ui, sans-serif',
      grid: { stroke: colour('--line'), width: 1 },
      ticks: { show: false },
    };
    const edge = (i) => ({
      stroke: colour(`--series-${i}`),
      dash: DASHES[i].map((length) => length * devicePixelRatio),
      width: 1.5,
      paths: uPlot.paths.stepped({ align: 1 }),
      points: { show: false },
    });
    const isRound = (x) => Number.isInteger(x) && x <= shown.rounds.at(-1).sequence;
    return {
      ...size(),
      padding: [14, 10, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
      scales: { x: { time: false }, y: { range: () => shown.range } },
      axes: [
        { ...axis, size: 26, grid: { show: false }, values: (_, ticks) => ticks.map((x) => (isRound(x) ? x.toLocaleString('en') : '')) },
        {
          ...axis,
          ...(shown.quantity === 'power' && { splits: () => logTicks(shown.range) }),
          size: (_, labels) => 14 + 7 * Math.max(3, ...(labels ?? []).map((text) => text.length)),
          values: (_, ticks) => ticks.map(label),
        },
      ],
      series: [{}, ...DASHES.flatMap((_, i) => [edge(i), edge(i)])],
      bands: DASHES.map((_, i) => ({ series: [2 * i + 1, 2 * i + 2], fill: () => `${colour(`--series-${i}`)()}1c` })),
      hooks: { draw: [drawMarks] },
    };
  }

  function label(y) {
    if (shown.quantity === 'amount') return formatMark(ofUnits(y, shown.unit), 'amount');
    return shown.quantity === 'power' ? format(atLogPosition(y)) : format(parse(String(Math.abs(y))), 'share');
  }

  function drawMarks({ ctx, bbox }) {
    const unit = devicePixelRatio;
    const x = (sequence) => plot.valToPos(sequence, 'x', true);
    ctx.save();
    ctx.fillStyle = colour('--muted')();
    for (const { sequence } of shown.rounds.filter((round) => round.event)) {
      ctx.fill(new Path2D(`M${x(sequence)} ${bbox.top} l${-4 * unit} ${-8 * unit} h${8 * unit} z`));
    }
    if (shown.quantity === 'amount') ctx.fillRect(bbox.left, plot.valToPos(0, 'y', true) - unit / 2, bbox.width, unit);
    if (shown.chosen != null) {
      ctx.fillStyle = colour('--ink')();
      ctx.fillRect(x(shown.chosen) - unit, bbox.top, 2 * unit, bbox.height);
    }
    ctx.restore();
  }

  /** A round's step reaches from its own place to the next round's. */
  function chooseAt(event) {
    const x = plot.posToVal(event.clientX - plot.over.getBoundingClientRect().left, 'x');
    onChoose((shown.rounds.findLast((round) => round.sequence <= x) ?? shown.rounds[0]).sequence);
  }

  return {
    draw({ facts, rounds }, quantity, chosen) {
      const unit = quantity === 'amount' ? unitOf(rounds) : 0;
      const intervals = facts.map((_, i) => rounds.map((round) => round.bounds[i] && place(round.bounds[i], quantity, unit)));
      if (quantity !== shown?.quantity) {
        plot?.destroy();
        plot = null;
      }
      shown = { rounds, quantity, unit, chosen, range: range(intervals, quantity) };
      setLegend(facts);
      if (!plot) {
        plot = new uPlot(options(), [], parent);
        plot.over.onclick = chooseAt;
      }
      plot.setData(columns(rounds, intervals, shown.range));
    },
    close() {
      resizing.disconnect();
      removeEventListener('themechange', redraw);
      plot?.destroy();
    },
  };
}

/**
 * Powers are drawn on a logarithmic axis, since one event can move them by any factor. Amounts have
 * signs, so theirs is linear.
 */
function place(fact, quantity, unit) {
  if (quantity === 'amount') return bounds(fact, quantity).map((a) => inUnits(a, unit));
  return quantity === 'power' ? bounds(fact, quantity).map(logPosition) : [fact.shareLower, fact.shareUpper];
}

/** A power of ten in which a JavaScript number can count the amounts that the axis has to hold. */
function unitOf(rounds) {
  const exponents = rounds.flatMap((round) =>
    round.bounds.filter(Boolean).flatMap((fact) => {
      const [lower, upper] = bounds(fact, 'amount');
      return (round === rounds.at(-1) ? [lower, upper] : provenOf(lower, upper, (a) => a.digits)).map(leadingExponent);
    }),
  );
  const greatest = Math.max(...exponents);
  return Number.isFinite(greatest) ? greatest : 0;
}

/** The bound that is nearer to 0, unless 0 is between the two. */
function provenOf(lower, upper, sign = (y) => y) {
  if (sign(lower) > 0) return [lower];
  return sign(upper) < 0 ? [upper] : [];
}

/** About five round numbers, evenly spaced on a logarithmic axis. */
function logTicks([bottom, top]) {
  const span = top - bottom;
  const snap = (y) => (span > 5 ? Math.round(y) : logPosition(atLogPosition(y, span > 1 ? 1 : 2)));
  const ticks = [1, 3, 5, 7, 9].map((tenths) => snap(bottom + (span * tenths) / 10));
  return [...new Set(ticks)].filter((y) => y >= bottom && y <= top);
}

/** The first bounds after an event can be far too wide to share an axis with the rest. */
function range(intervals, quantity) {
  const all = intervals.flat().filter(Boolean);
  const latest = intervals.map((series) => series.findLast(Boolean)).filter(Boolean);
  if (quantity === 'amount') return amountRange(all, latest);
  const ends = (list, side) => list.map((interval) => interval[side]).filter(Number.isFinite);
  if (ends(all, 1).length === 0) return quantity === 'power' ? [-1, 0] : [0, 1];
  const highest = Math.max(...ends(all, 1));
  const high = Math.max(...ends(all, 0), ...ends(latest, 1));
  if (quantity === 'share') return [0, 1.05 * Math.min(highest, 1.5 * high) || 1];
  const low = Math.min(...ends(all, 1), ...ends(latest, 0));
  const bottom = Math.max(Math.min(...all.map(([lower]) => lower)), low - 1);
  const top = Number.isFinite(high) ? Math.min(highest, high + 1) : highest;
  const margin = Math.max(0.05, (top - bottom) / 20);
  return [bottom - margin, top + margin];
}

/** It holds 0, all that was ever proven, and the latest bounds. */
function amountRange(all, latest) {
  const held = [0, ...all.flatMap(([lower, upper]) => provenOf(lower, upper)), ...latest.flat()].filter(Number.isFinite);
  const [low, high] = [Math.min(...held), Math.max(...held)];
  const margin = (high - low) / 10 || 1;
  return [low - margin, high + margin];
}

/** uPlot's data, with one more point at the end to give the last round's step a width. */
function columns(rounds, intervals, [bottom, top]) {
  const xs = rounds.map((round) => round.sequence);
  const clamp = (y) => Math.min(Math.max(y, 2 * bottom - top), 2 * top - bottom);
  const edge = (i, side) => [...rounds.keys(), rounds.length - 1].map((r) => (intervals[i]?.[r] ? clamp(intervals[i][r][side]) : null));
  return [[...xs, xs.at(-1) + Math.max(1, (xs.at(-1) - xs[0]) / 40)], ...DASHES.flatMap((_, i) => [edge(i, 1), edge(i, 0)])];
}
