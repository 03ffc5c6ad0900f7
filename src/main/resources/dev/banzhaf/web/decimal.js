// Non-negative decimals as digits x 10^exponent. A power can be 1E-4000, which a JavaScript
// number would turn into 0, so the digits stay a BigInt and only screen positions become numbers.

const SHOWN_DIGITS = 4;
const AXIS_ENDS = [10n, 12n, 16n, 20n, 24n, 30n, 40n, 50n, 60n, 80n, 100n];

export function parse(text) {
  const [, whole, fraction = '', exponent = '0'] = /^(\d+)(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(text);
  return { digits: BigInt(whole + fraction), exponent: parseInt(exponent, 10) - fraction.length };
}

/** The lower and upper bound of a listed fact, by 'share' or by 'power'. */
export function bounds(fact, quantity) {
  const texts = quantity === 'power' ? [fact.lower, fact.upper] : [fact.shareLower, fact.shareUpper];
  return texts.map((text) => parse(String(text)));
}

/** The power of ten of the leading digit. */
function leadingExponent(a) {
  return a.digits === 0n ? -Infinity : a.exponent + a.digits.toString().length - 1;
}

function aligned(a, b) {
  const exponent = Math.min(a.exponent, b.exponent);
  return [a, b].map((x) => x.digits * 10n ** BigInt(x.exponent - exponent));
}

export function max(a, b) {
  if (leadingExponent(a) !== leadingExponent(b)) return leadingExponent(a) > leadingExponent(b) ? a : b;
  const [x, y] = aligned(a, b);
  return x >= y ? a : b;
}

export function half(a) {
  return { digits: a.digits * 5n, exponent: a.exponent - 1 };
}

/** Where a lies on an axis from 0 to end, from 0 to 1. */
export function position(a, end) {
  if (leadingExponent(a) < leadingExponent(end) - 7) return 0;
  const [x, y] = aligned(a, end);
  return Number((x * 1000000n) / y) / 1e6;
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

function round(a, length, direction) {
  if (a.digits === 0n) return a;
  const excess = a.digits.toString().length - length;
  const unit = 10n ** BigInt(Math.abs(excess));
  const nudge = { down: 0n, nearest: unit / 2n, up: unit - 1n }[direction];
  return { digits: excess < 0 ? a.digits * unit : (a.digits + nudge) / unit, exponent: a.exponent + excess };
}

function write(a) {
  if (a.digits === 0n) return '0';
  const text = a.digits.toString().replace(/0+$/, '');
  const lead = leadingExponent(a);
  const point = (at) => text.slice(0, at).padEnd(at, '0') + (text.length > at ? `.${text.slice(at)}` : '');
  if (lead >= 0 && lead < 6) return point(lead + 1);
  if (lead < 0 && lead >= -4) return `0.${'0'.repeat(-lead - 1)}${text}`;
  return `${point(1)}E${lead}`;
}

/** A decimal in a few digits. A share is written as a percentage. */
export function format(a, quantity, direction = 'nearest') {
  const short = round(a, SHOWN_DIGITS, direction);
  return quantity === 'share' ? `${write({ ...short, exponent: short.exponent + 2 })}%` : write(short);
}

/** One figure where both bounds round to it, else the bounds rounded outward, so that they hold. */
export function formatInterval([lower, upper], quantity, between = ' – ') {
  const figure = format(lower, quantity);
  if (figure === format(upper, quantity)) return figure;
  return format(lower, quantity, 'down') + between + format(upper, quantity, 'up');
}

/** A Banzhaf value: whole while it is short, else its size. */
export function formatValue(text) {
  if (text.length <= 15) return BigInt(text).toLocaleString('en');
  return `≈ ${format(parse(text))} (${text.length.toLocaleString('en')} digits)`;
}
