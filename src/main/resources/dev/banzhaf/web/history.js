// The panel with an answer's past rounds: it fetches them, and lets the reader choose one.

import { url } from './address.js';
import { boundsChart } from './chart.js';
import { mount, setText } from './dom.js';
import { counted, number } from './words.js';

// A round that leaves the top k as it was sends no event, so the panel also asks now and then.
const IDLE_MS = 3000;
const BUSY_MS = 500;

export function historyPanel(parent, id, { onChoose, onLoaded }) {
  const refs = mount(parent, 'history');
  const chart = boundsChart(refs.chart, refs.legend, onChoose);
  let past;
  let by;
  let round;
  let paused = true;
  let fetching = false;
  let due = 0;
  const timer = setInterval(refresh, BUSY_MS);

  refs.round.oninput = () => onChoose(refs.round.value);

  async function refresh() {
    if (paused || fetching || document.hidden || Date.now() < due) return;
    fetching = true;
    due = Date.now() + IDLE_MS;
    const body = await fetch(url('api/history', { id }))
      .then((response) => response.json())
      .catch(() => ({ error: 'the server cannot be reached' }));
    fetching = false;
    if (paused) return;
    past = body;
    if (past.progress < 1) due = 0;
    render();
    onLoaded();
  }

  function waiting() {
    if (past.error) return `History is not available: ${past.error}. Trying again…`;
    if (past.progress < 1) return `Reading past rounds: ${Math.floor(100 * past.progress)}%`;
    return past.rounds.length ? '' : 'No rounds are on record for this answer.';
  }

  function render() {
    if (!past) return;
    const words = waiting();
    setText(refs.waiting, words);
    refs.waiting.hidden = !words;
    refs.drawn.hidden = refs.extent.hidden = Boolean(words);
    if (words) return;
    const { rounds } = past;
    const [first, last] = [rounds[0].sequence, rounds.at(-1).sequence];
    const all = last - first + 1;
    setText(refs.extent, rounds.length < all ? `${number(rounds.length)} of ${counted(all, 'round')} drawn` : counted(all, 'round'));
    Object.assign(refs.round, { min: first, max: last, value: round ?? last });
    setText(refs.chosen, round == null ? 'live' : number(round));
    refs.chart.ariaLabel = `Bounds on the ${by} of the leading facts, over rounds ${first} to ${last}`;
    // An answer that was an aggregate in any round may have negative powers there.
    chart.draw(past, by === 'power' && rounds.some((r) => r.result != null) ? 'amount' : by, round);
  }

  return {
    show(nextBy, nextRound) {
      if (by === nextBy && round === nextRound) return;
      [by, round] = [nextBy, nextRound];
      render();
    },
    loaded: () => past?.progress === 1,
    /** Asks again soon. The two output topics are read apart, so this one may be a moment behind. */
    hurry() {
      due = Math.min(due, Date.now() + BUSY_MS);
    },
    pause(now) {
      paused = now;
      refresh();
    },
    close() {
      paused = true;
      clearInterval(timer);
      chart.close();
    },
  };
}
