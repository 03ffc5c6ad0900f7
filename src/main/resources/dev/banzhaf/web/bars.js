// A list of facts as interval bars: solid up to the lower bound, striped up to the upper one.

import { axisEnd, bounds, format, formatInterval, formatValue, half, max, parse, position } from './decimal.js';
import { create, keyedList, mount, setName, setText } from './dom.js';

const STILL = matchMedia('(prefers-reduced-motion: reduce)');

export function setTrack(track, [lower, upper], end) {
  track.style.setProperty('--lower', position(lower, end));
  track.style.setProperty('--upper', position(upper, end));
}

/** Makes parent a list of bars, and returns a function that shows facts by 'share' or by 'power'. */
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
    const end = axisEnd(rows.map((row) => row.interval[1]).reduce(max, parse('0')));
    sliding(refs.rows, () => setRows(rows.map((row) => ({ ...row, end }))));
    setText(refs.middle, format(half(end), quantity));
    setText(refs.end, format(end, quantity));
    setText(refs.quantity, quantity);
    parent.hidden = facts.length === 0;
  };
}

function fill(row, { fact, quantity, interval, tied, end }) {
  setText(row.rank, String(fact.rank));
  setName(row.fact, fact.fact);
  row.tied.hidden = !tied;
  setText(row.figure, formatInterval(interval, quantity));
  row.figure.title = quantity === 'power' ? `${fact.lower} to ${fact.upper}` : `${fact.shareLower} to ${fact.shareUpper}`;
  setTrack(row.track, interval, end);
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
