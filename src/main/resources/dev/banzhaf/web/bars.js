// A list of facts as interval bars: solid from 0 to the nearer bound, striped between the bounds.

import { ZERO, axisEnd, bounds, formatInterval, formatMark, formatValue, half, max, negate, parse, position } from './decimal.js';
import { create, keyedList, mount, setName, setText } from './dom.js';

const STILL = matchMedia('(prefers-reduced-motion: reduce)');

// A side of the axis that no bar reaches this far into is left out.
const VISIBLE = 0.001;

/** The axis runs from `from` to `to` times its end. */
export function setTrack(track, [lower, upper], { end, from = 0, to = 1 }) {
  const place = (a) => Math.min(1, Math.max(0, (position(a, end) - from) / (to - from)));
  track.style.setProperty('--zero', place(ZERO));
  track.style.setProperty('--lower', place(lower));
  track.style.setProperty('--upper', place(upper));
}

/** Makes parent a list of bars, and returns a function that shows facts by a quantity of decimal.js. */
export function bars(parent) {
  const refs = mount(parent, 'bars');
  const setRows = keyedList(refs.rows, (row) => row.fact.fact, () => create('bar'), fill);
  return (facts, quantity, shown = facts.length) => {
    const rows = facts.slice(0, shown).map((fact, i) => ({
      fact,
      quantity,
      interval: bounds(fact, quantity),
      tied: facts[i - 1]?.rank === fact.rank || facts[i + 1]?.rank === fact.rank,
    }));
    const axis = axisFor(rows.flatMap((row) => row.interval));
    sliding(refs.rows, () => setRows(rows.map((row) => ({ ...row, axis }))));
    [refs.start, refs.middle, refs.end].forEach((label, i) => setText(label, formatMark(axis.marks[i], quantity)));
    refs.rows.classList.toggle('signed', axis.from < 0);
    refs.loss.hidden = !rows.some((row) => lowers(row.fact));
    setText(refs.quantity, quantity === 'share' ? 'share' : 'power');
    parent.hidden = facts.length === 0;
  };
}

function axisFor(numbers) {
  const end = axisEnd(numbers.reduce(max, ZERO));
  const reaches = (side) => numbers.some((a) => side * position(a, end) > VISIBLE);
  if (!reaches(-1)) return { end, from: 0, to: 1, marks: [ZERO, half(end), end] };
  if (!reaches(1)) return { end, from: -1, to: 0, marks: [negate(end), negate(half(end)), ZERO] };
  return { end, from: -1, to: 1, marks: [negate(end), ZERO, end] };
}

function lowers(fact) {
  return parse(fact.upper).digits < 0n;
}

function fill(row, { fact, quantity, interval, tied, axis }) {
  setText(row.rank, String(fact.rank));
  setName(row.fact, fact.fact);
  row.tied.hidden = !tied;
  row.lowers.hidden = quantity !== 'share' || !lowers(fact);
  row.track.classList.toggle('loss', lowers(fact));
  setText(row.figure, formatInterval(interval, quantity));
  row.figure.title = quantity === 'share' ? `${fact.shareLower} to ${fact.shareUpper}` : `${fact.lower} to ${fact.upper}`;
  setTrack(row.track, interval, axis);
  row.value.hidden = fact.value == null;
  if (fact.value != null && row.digits.textContent !== fact.value) {
    row.brief.textContent = `value ${formatValue(fact.value)}`;
    row.digits.textContent = fact.value;
  }
}

/** Runs change, and lets the rows that it moved slide to their new places. */
function sliding(list, change) {
  const before = new Map([...list.children].map((row) => [row, row.offsetTop]));
  change();
  if (STILL.matches) return;
  const moves = [...list.children].map((row) => [row, (before.get(row) ?? row.offsetTop) - row.offsetTop]);
  for (const [row, distance] of moves) {
    if (distance) row.animate({ translate: [`0 ${distance}px`, '0 0'] }, { duration: 200, easing: 'ease-out' });
  }
}
