// What the page says about an update.

import { bounds, formatInterval, formatResult } from './decimal.js';
import { mount, nameNode, setText } from './dom.js';

const STATUSES = { REFINING: 'Refining', SETTLED: 'Settled', LIMIT: 'At a limit', DELETED: 'Deleted' };
const AGGREGATES = { SUM: 'Sum', MIN: 'Min', MAX: 'Max' };

export function number(n) {
  return n.toLocaleString('en');
}

export function counted(n, noun) {
  return `${number(n)} ${noun}${n === 1 ? '' : 's'}`;
}

export function setStatus(element, status) {
  element.className = 'status badge';
  element.dataset.status = status;
  setText(element, STATUSES[status]);
}

/** An aggregate's function and result. Of any other answer it shows nothing. */
export function setResult(element, update) {
  element.hidden = !update?.aggregate;
  if (element.hidden) return;
  if (!element.firstElementChild) mount(element, 'result');
  const [name, amount] = element.children;
  setText(name, AGGREGATES[update.aggregate]);
  setText(amount, formatResult(update.result));
  amount.title = update.result;
}

export function sizes({ factCount, clauseCount, aggregate, termCount, sequence, policy }) {
  const goal = `goal ${policy.goal}, k ${policy.k}, epsilon ${policy.epsilon}`;
  const terms = aggregate ? ` of ${counted(termCount, 'term')}` : '';
  return `${counted(factCount, 'fact')} in ${counted(clauseCount, 'clause')}${terms} · round ${number(sequence)} · ${goal}`;
}

/** A headline on how far the order is proven, a sentence more, and the status that it looks like. */
export function verdict({ status, certain, limit, policy, aggregate, factCount, clauseCount, facts }) {
  if (status === 'DELETED') return ['Deleted.', 'A tombstone removed this answer.', status];
  if (clauseCount === 0 && aggregate) return ['The result is 0.', 'The aggregate has no terms.', status];
  if (clauseCount === 0) return ['The answer does not hold.', 'Its lineage has no clauses.', status];
  if (factCount === 0 || (status === 'SETTLED' && facts[0] && bounds(facts[0], 'power').every((a) => a.digits === 0n))) {
    if (aggregate) return ['No fact moves the result.', 'Every expected change is 0.', status];
    return ['The answer always holds.', 'It needs no counted fact, so every value is 0.', status];
  }
  const stopped = `Work stopped at the cap --${limit}. The bounds hold; raise the cap to narrow them.`;
  const overlap = facts.some((fact, i) => i > 0 && fact.rank !== facts[i - 1].rank && fact.shareUpper > facts[i - 1].shareLower);
  const why = overlap ? ' Stripes can overlap all the same, as the proof compares the facts directly.' : '';
  if (certain) {
    const more = { REFINING: 'The bounds are still narrowing.', LIMIT: stopped };
    return ['The order is proven.', more[status] ?? `No fact outweighs one listed above it.${why}`, 'SETTLED'];
  }
  if (status === 'SETTLED' && ['APPROX', 'EXACT'].includes(policy.goal)) {
    return ['The bounds are tight.', 'Facts whose bounds overlap may be in either order.', status];
  }
  if (status === 'SETTLED') {
    const factor = Math.ceil((1e4 * (1 + policy.epsilon)) / (1 - policy.epsilon)) / 1e4;
    return ['The order is proven, but for near ties.', `No fact can exceed ${factor} times one listed above it.${why}`, status];
  }
  const open = `Facts whose stripes overlap${aggregate ? ', signs aside,' : ''} may still change places.`;
  return ['The order is not proven yet.', status === 'LIMIT' ? stopped : open, status];
}

/** The first fact's numbers, read aloud. */
export function example({ aggregate, facts: [first] }) {
  if (!first) return [];
  const [share, power] = ['share', aggregate ? 'amount' : 'power'].map((by) => formatInterval(bounds(first, by), by, ' to '));
  const effect = aggregate
    ? `adding it changes the result by ${power} on average`
    : `it decides whether this answer appears with a chance of ${power}`;
  return ['Here, ', nameNode(first.fact), ` has ${share} of the credit. If each other fact is kept or dropped at random, ${effect}.`];
}
