// Decimals as digits x 10^exponent. A power can be 1E-4000, or an aggregate's -1E1000, which no
// JavaScript number holds, so the digits stay a BigInt and only screen positions become numbers.
//
// A quantity is 'share', 'power', or 'amount': the power in an aggregate, which has a sign and the
// result's own units.

const SHOWN_DIGITS = 4;
const CENTS = 2;
const MAX_RESULT_LENGTH = 30;
const AXIS_ENDS = [10n, 12n, 16n, 20n, 24n, 30n, 40n, 50n, 60n, 80n, 100n];

export const ZERO = { digits: 0n, exponent: 0 };

export function parse(text) {
  const [, whole, fraction = '', exponent = '0'] = /^(-?\d+)(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(text);
  return { digits: BigInt(whole + fraction), exponent: parseInt(exponent, 10) - fraction.length };
}

/** The lower and upper bound of a listed fact. */
export function bounds(fact, quantity) {
  const texts = quantity === 'share' ? [fact.shareLower, fact.shareUpper] : [fact.lower, fact.upper];
  return texts.map((text) => parse(String(text)));
}

export function negate(a) {
  return { ...a, digits: -a.digits };
}

export function abs(a) {
  return a.digits < 0n ? negate(a) : a;
}

/** The power of ten of the leading digit. */
export function leadingExponent(a) {
  return a.digits === 0n ? -Infinity : a.exponent + abs(a).digits.toString().length - 1;
}

function aligned(a, b) {
  const exponent = Math.min(a.exponent, b.exponent);
  return [a, b].map((x) => x.digits * 10n ** BigInt(x.exponent - exponent));
}

/** The greater magnitude. */
export function max(a, b) {
  if (leadingExponent(a) !== leadingExponent(b)) return abs(leadingExponent(a) > leadingExponent(b) ? a : b);
  const [x, y] = aligned(abs(a), abs(b));
  return abs(x >= y ? a : b);
}

export function half(a) {
  return { digits: a.digits * 5n, exponent: a.exponent - 1 };
}

/** Where a lies on an axis from -end to end, from -1 to 1. */
export function position(a, end) {
  if (leadingExponent(a) < leadingExponent(end) - 7) return 0;
  const [x, y] = aligned(a, end);
  return Number((x * 1000000n) / y) / 1e6;
}

/** a as a number of units, each 10^unit. */
export function inUnits(a, unit) {
  return Number(`${a.digits}e${a.exponent - unit}`);
}

export function ofUnits(units, unit) {
  const { digits, exponent } = parse(units.toPrecision(12));
  return { digits, exponent: exponent + unit };
}

/** Where a lies on a logarithmic axis. */
export function logPosition(a) {
  const text = a.digits.toString();
  return leadingExponent(a) + Math.log10(Number(`${text[0]}.${text.slice(1, 15)}`));
}

/** The decimal of this many digits that is nearest to a place on a logarithmic axis. */
export function atLogPosition(place, length = 3) {
  const exponent = Math.floor(place) - length + 1;
  return { digits: BigInt(Math.round(10 ** (place - exponent))), exponent };
}

/** A round number that is at least a. */
export function axisEnd(a) {
  if (a.digits === 0n) return parse('1');
  const { digits, exponent } = round(a, 2, 'up');
  return { digits: AXIS_ENDS.find((end) => end >= digits), exponent };
}

/** To this many digits: 'down' is towards minus infinity, and 'nearest' takes a half away from 0. */
function round(a, length, direction) {
  if (a.digits === 0n) return a;
  if (a.digits < 0n) return negate(round(negate(a), length, { down: 'up', up: 'down' }[direction] ?? direction));
  const excess = a.digits.toString().length - length;
  const unit = 10n ** BigInt(Math.abs(excess));
  const nudge = { down: 0n, nearest: unit / 2n, up: unit - 1n }[direction];
  return { digits: excess < 0 ? a.digits * unit : (a.digits + nudge) / unit, exponent: a.exponent + excess };
}

/** The least and the greatest power of ten that is written with no exponent. */
function ordinary(quantity) {
  return quantity === 'amount' ? [-6, 17] : [-4, 5];
}

function write(a, [least, greatest], grouped) {
  if (a.digits === 0n) return '0';
  if (a.digits < 0n) return `-${write(negate(a), [least, greatest], grouped)}`;
  const text = a.digits.toString().replace(/0+$/, '');
  const lead = leadingExponent(a);
  const whole = (digits) => (grouped ? BigInt(digits).toLocaleString('en') : digits);
  const point = (at) => whole(text.slice(0, at).padEnd(at, '0')) + (text.length > at ? `.${text.slice(at)}` : '');
  if (lead < least || lead > greatest) return `${point(1)}E${lead}`;
  return lead >= 0 ? point(lead + 1) : `0.${'0'.repeat(-lead - 1)}${text}`;
}

/** An amount keeps its digits down to the cents. */
function shorten(a, quantity, direction) {
  const lead = leadingExponent(a);
  const long = quantity === 'amount' && lead <= ordinary(quantity)[1];
  return round(a, long ? Math.max(SHOWN_DIGITS, lead + 1 + CENTS) : SHOWN_DIGITS, direction);
}

/** A decimal in a few digits. A share is written as a percentage, and an amount with its sign. */
export function format(a, quantity, direction = 'nearest') {
  const short = shorten(a, quantity, direction);
  if (quantity === 'share') return `${write({ ...short, exponent: short.exponent + 2 }, ordinary())}%`;
  const amount = quantity === 'amount';
  return (amount && a.digits > 0n ? '+' : '') + write(short, ordinary(quantity), amount);
}

/** A round number on an axis, where there is no room for a long amount. */
export function formatMark(a, quantity) {
  const thousands = Math.floor(leadingExponent(a) / 3);
  if (quantity !== 'amount' || thousands < 2) return format(a, quantity);
  const suffix = { 2: 'M', 3: 'B', 4: 'T' }[thousands];
  if (!suffix) return (a.digits > 0n ? '+' : '') + format(a, 'power');
  return format({ ...a, exponent: a.exponent - 3 * thousands }, quantity) + suffix;
}

/** One figure where both bounds round to it, else the bounds rounded outward, so that they hold. */
export function formatInterval([lower, upper], quantity, between = quantity === 'amount' ? ' to ' : ' – ') {
  const figure = format(upper, quantity);
  if (figure === format(lower, quantity) || (quantity === 'amount' && agree(lower, upper))) return figure;
  return format(lower, quantity, 'down') + between + format(upper, quantity, 'up');
}

/** Bounds on either side of half a cent round apart, however close they are. */
function agree(lower, upper) {
  if (leadingExponent(lower) !== leadingExponent(upper)) return false;
  const [x, y] = aligned(lower, upper);
  const width = { digits: y - x, exponent: Math.min(lower.exponent, upper.exponent) };
  return leadingExponent(width) < shorten(upper, 'amount', 'nearest').exponent - 3;
}

/** An aggregate's result: with every digit, unless they are too many to read. */
export function formatResult(text) {
  const exact = parse(text);
  if (text.length <= MAX_RESULT_LENGTH) return write(exact, [-Infinity, Infinity], true);
  const short = shorten(exact, 'amount', 'nearest');
  const [x, y] = aligned(exact, short);
  return (x === y ? '' : '≈ ') + write(short, ordinary('amount'), true);
}

/** A Banzhaf value: whole while it is short, else its size. */
export function formatValue(text) {
  if (text.length <= 15) return BigInt(text).toLocaleString('en');
  return `≈ ${format(parse(text))} (${text.length.toLocaleString('en')} digits)`;
}
