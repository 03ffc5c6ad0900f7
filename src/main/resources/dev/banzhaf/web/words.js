// What the page says about an update.

import { bounds, formatInterval, formatResult } from './decimal.js';
import { mount, nameNode, setText } from './dom.js';

const STATUSES = { REFINING: 'Refining', SETTLED: 'Settled', LIMIT: 'At a limit', DELETED: 'Deleted' };
const AGGREGATES = { SUM: 'Sum', MIN: 'Min', MAX: 'Max' };
const TAGS = { BANZHAF: 'with chances', SHAPLEY: 'Shapley' };

// A measure's name, and what its power is of an answer that appears or not, and of an aggregate.
const MEASURES = {
  banzhaf: {
    name: 'Banzhaf',
    any: 'The value as a chance: how often this fact decides the answer, if a coin toss keeps or drops each other fact.',
    aggregate: 'The expected change in the result when this fact is added, if a coin toss keeps or drops each other fact. The powers need not add up to the result.',
  },
  chances: {
    name: 'Banzhaf with chances',
    any: 'How often this fact decides the answer, if each other fact is there with its chance.',
    aggregate: 'The expected change in the result when this fact is added, if each other fact is there with its chance. The powers need not add up to the result.',
  },
  shapley: {
    name: 'Shapley',
    any: 'The Shapley value: how often this fact is the one that makes the answer appear, as the facts arrive in random order. The powers add up to 1, unless it always holds.',
    aggregate: 'The Shapley value: this fact’s part of the result. The powers add up to the result, less what the exogenous facts give alone.',
  },
  expected: {
    name: 'Expected Shapley',
    any: 'The expected Shapley value: how often this fact is there, and is the one that makes the answer appear as those that are there arrive in random order.',
    aggregate: 'The expected Shapley value: this fact’s part of the result, on average over which facts are there. The powers add up to the expected result, less what the exogenous facts give alone.',
  },
};

function measureOf({ policy: { measure, chance = 0.5 }, chanceCount }) {
  if (measure === 'SHAPLEY') return chance === 1 && !chanceCount ? MEASURES.shapley : MEASURES.expected;
  return chance === 0.5 && !chanceCount ? MEASURES.banzhaf : MEASURES.chances;
}

/** The update's measure, what its power means, and whether its facts have values. */
export function meaning(update) {
  const measure = measureOf(update);
  const valued = (!update.aggregate && measure === MEASURES.banzhaf) || update.facts.some((fact) => fact.value != null);
  return { name: measure.name, power: update.aggregate ? measure.aggregate : measure.any, valued };
}

/** In a list, names any measure but Banzhaf's at chance 1/2. */
export function setMeasure(element, { measure }) {
  element.hidden = !measure;
  setText(element, TAGS[measure] ?? '');
}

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

export function sizes(update) {
  const { factCount, clauseCount, aggregate, termCount, chanceCount, sequence, policy } = update;
  const measure = measureOf(update);
  const own = chanceCount ? `, except for ${counted(chanceCount, 'fact')}` : '';
  const chance = [MEASURES.chances, MEASURES.expected].includes(measure) ? `: chance ${policy.chance}${own}` : '';
  const goal = `goal ${policy.goal}, k ${policy.k}, epsilon ${policy.epsilon}`;
  const terms = aggregate ? ` of ${counted(termCount, 'term')}` : '';
  return `${counted(factCount, 'fact')} in ${counted(clauseCount, 'clause')}${terms} · ${measure.name}${chance} · round ${number(sequence)} · ${goal}`;
}

/** A headline on how far the order is proven, a sentence more, and the status that it looks like. */
export function verdict(update) {
  const { status, certain, limit, policy, aggregate, factCount, clauseCount, facts } = update;
  if (status === 'DELETED') return ['Deleted.', 'A tombstone removed this answer.', status];
  if (clauseCount === 0 && aggregate) return ['The result is 0.', 'The aggregate has no terms.', status];
  if (clauseCount === 0) return ['The answer does not hold.', 'Its lineage has no clauses.', status];
  if (factCount === 0 || (status === 'SETTLED' && facts[0] && bounds(facts[0], 'power').every((a) => a.digits === 0n))) {
    if (aggregate) return ['No fact moves the result.', 'Every expected change is 0.', status];
    if (factCount > 0 && policy.measure) return ['No fact decides the answer.', 'Every power is 0.', status];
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
export function example(update) {
  const { aggregate, policy, facts: [first] } = update;
  if (!first) return [];
  const [share, power] = ['share', aggregate ? 'amount' : 'power'].map((by) => formatInterval(bounds(first, by), by, ' to '));
  const credit = ['Here, ', nameNode(first.fact), ` has ${share} of the credit. `];
  const measure = measureOf(update);
  if (policy.measure === 'SHAPLEY') {
    const average = measure === MEASURES.expected ? ' on average' : '';
    return [...credit, aggregate ? `It accounts for ${power} of the result${average}.` : `It is the one that makes this answer appear with a chance of ${power}.`];
  }
  const others = measure === MEASURES.banzhaf ? 'kept or dropped at random' : 'there with its chance';
  const effect = aggregate
    ? `adding it changes the result by ${power} on average`
    : `it decides whether this answer appears with a chance of ${power}`;
  return [...credit, `If each other fact is ${others}, ${effect}.`];
}
