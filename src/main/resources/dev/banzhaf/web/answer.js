// One answer: its bars, live or as an earlier round published them, and its history.

import { changed, go, setDownloads, url } from './address.js';
import { bars } from './bars.js';
import { commandBox, replayCommand } from './command.js';
import { mount, setName, setText, visible } from './dom.js';
import { historyPanel } from './history.js';
import { counted, example, meaning, number, setResult, setStatus, sizes, verdict } from './words.js';

const FIRST_BARS = 50;

export function answerView(main, id) {
  const refs = mount(main, 'answer-view');
  const setBars = bars(refs.bars);
  const setCommand = commandBox(refs.command);
  const panel = historyPanel(refs.history, id, {
    onChoose: (sequence) => go(changed({ round: sequence }), { replace: round != null }),
    onLoaded: loadRound,
  });
  let flags = [];
  let asked; // 'share' or 'power', if the address names one
  let allBars = false;
  let live; // undefined until it arrives, and null when there is no such answer
  let round = null;
  let past = {}; // the last round that was fetched: its sequence, and its update or an error
  let fetching = false;

  setName(refs.name, id);
  document.title = `${visible(id)} · banzhaf-streams`;
  const query = id.slice(0, Math.max(0, id.indexOf('/')));
  refs.query.hidden = query === '';
  refs.query.href = url('./', { query });
  setName(refs.query, query);
  refs.byShare.onclick = () => go(changed({ by: 'share' }), { replace: true });
  refs.byPower.onclick = () => go(changed({ by: 'power' }), { replace: true });
  refs.showAll.onclick = () => {
    allBars = true;
    render();
  };

  /** One request at a time, so that dragging the slider asks only for where it has got to. */
  async function loadRound() {
    if (fetching || round == null || !panel.loaded() || (past.sequence === round && !past.retry)) return;
    fetching = true;
    const sequence = round;
    try {
      const response = await fetch(url('api/answer', { id, sequence }));
      const body = await response.json();
      past = response.ok ? { sequence, update: body } : { sequence, error: body.error, retry: response.status !== 404 };
    } catch {
      past = { sequence, error: 'the server cannot be reached', retry: true };
    }
    fetching = false;
    render();
    if (round !== sequence) loadRound();
  }

  function absence() {
    if (round != null) return past.error ? `This round cannot be shown: ${past.error}.` : 'Loading…';
    return live === null ? 'There is no such answer now: it was deleted, or has had no event yet. It appears here with its next event.' : 'Loading…';
  }

  function render() {
    const update = round == null ? live : past.update;
    const by = asked ?? ((update ?? live)?.aggregate ? 'power' : 'share');
    panel.show(by, round);
    refs.byShare.ariaPressed = by === 'share';
    refs.byPower.ariaPressed = by === 'power';
    refs.past.hidden = round == null;
    refs.live.href = changed({ round: null });
    setText(refs.pastWords, round == null ? '' : `Round ${number(update?.sequence ?? round)}, as it was published.`);
    setText(refs.absent, absence());
    refs.absent.hidden = Boolean(update);
    for (const part of [refs.present, refs.replay, refs.status, refs.sizes, refs.example]) part.hidden = !update;
    setResult(refs.result, update);
    refs.plainMeaning.hidden = !update || Boolean(update.aggregate);
    refs.aggregateMeaning.hidden = !update?.aggregate;
    if (update) renderUpdate(update, by === 'power' && update.aggregate ? 'amount' : by);
  }

  function renderUpdate(update, quantity) {
    const [title, words, look] = verdict(update);
    const { length } = update.facts;
    const { name, power, valued } = meaning(update);
    for (const term of [refs.plainTerm, refs.aggregateTerm]) setText(term, `Power (${name})`);
    for (const words of [refs.plainPower, refs.aggregatePower]) setText(words, power);
    refs.valueMeaning.hidden = !valued;
    setStatus(refs.status, update.status);
    setText(refs.sizes, sizes(update));
    refs.verdict.dataset.status = look;
    setText(refs.verdictTitle, title);
    setText(refs.verdictWords, words);
    setBars(update.facts, quantity, allBars ? length : FIRST_BARS);
    refs.showAll.hidden = allBars || length <= FIRST_BARS;
    setText(refs.showAll, `Show ${number(length - FIRST_BARS)} more`);
    // The top-k record holds only the head of a list of all facts; the round that wrote it has all.
    const whole = update.status === 'SETTLED' && update.policy.goal !== 'TOP' && length < update.factCount;
    const rest = whole ? '; the download has them all' : '';
    setText(refs.listed, length < update.factCount ? `The leading ${number(length)} of ${counted(update.factCount, 'fact')}${rest}` : '');
    setDownloads(refs, { id, sequence: round != null || whole ? update.sequence : null });
    refs.example.replaceChildren(...example(update));
    setCommand(replayCommand(update, flags));
  }

  return {
    show(parameters) {
      asked = ['share', 'power'].find((by) => by === parameters.by);
      round = /^[1-9]\d{0,14}$/.test(parameters.round) ? Number(parameters.round) : null;
      if (round == null) past = {};
      render();
      loadRound();
      return { view: 'answer', id };
    },

    status(status) {
      flags = status.flags;
      panel.pause(status.state !== 'LIVE');
    },

    answer(update) {
      live = update;
      render();
      panel.hurry();
    },

    lost: () => panel.pause(true),
    close: () => panel.close(),
  };
}
