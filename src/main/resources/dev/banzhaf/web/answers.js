// The list of answers.

import { changed, go, setDownloads, url } from './address.js';
import { bars, setTrack } from './bars.js';
import { commandBox, firstEventCommand } from './command.js';
import { bounds, formatInterval, parse } from './decimal.js';
import { create, keyedList, mount, setName, setText, visible } from './dom.js';
import { counted, number, setMeasure, setResult, setStatus } from './words.js';

const PAGE = 50;
const FEATURED_BARS = 4; // the server sends one fact more, which shows whether the last is tied
const TYPING_MS = 150;
const STATUSES = ['REFINING', 'SETTLED', 'LIMIT'];
const FIRST_ORDER = { answer: 'asc', status: 'asc', facts: 'desc', clauses: 'desc', leader: 'asc', share: 'desc', result: 'desc' };
const WHOLE = { end: parse('1') };

export function answersView(main) {
  const refs = mount(main, 'answers-view');
  const headers = [...main.querySelectorAll('th[data-sort]')];
  const setRows = keyedList(refs.rows, rowKey, makeRow, fillRow);
  const setQueries = keyedList(refs.query, (q) => q.query, () => ({ element: new Option() }), fillQuery);
  const setFeatured = bars(refs.featuredBars);
  const setFirstEvent = commandBox(refs.firstEvent);
  let choice;
  let typing;

  const choose = (changes, options) => go(changed({ start: null, ...changes }), options);
  refs.search.oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(() => choose({ search: refs.search.value || null }, { replace: true }), TYPING_MS);
  };
  refs.query.onchange = () => choose({ query: JSON.parse(refs.query.value) });
  refs.status.onchange = () => choose({ status: refs.status.value || null });
  refs.previous.onclick = () => choose({ start: Math.max(0, choice.start - PAGE) || null });
  refs.next.onclick = () => choose({ start: choice.start + PAGE });
  for (const header of headers) {
    const { sort } = header.dataset;
    const flipped = () => (choice.order === 'asc' ? 'desc' : 'asc');
    header.onclick = () => choose({ sort, order: choice.sort === sort ? flipped() : FIRST_ORDER[sort] });
  }
  document.title = 'banzhaf-streams';

  return {
    show(parameters) {
      choice = understood(parameters);
      if (document.activeElement !== refs.search) refs.search.value = choice.search ?? '';
      refs.status.value = choice.status ?? '';
      for (const header of headers) {
        header.ariaSort = header.dataset.sort === choice.sort ? `${choice.order}ending` : null;
      }
      for (const status of STATUSES) {
        const tile = refs[status.toLowerCase()];
        tile.href = changed({ start: null, status: choice.status === status ? null : status });
        tile.ariaCurrent = choice.status === status ? 'true' : null;
      }
      setDownloads(refs, { search: choice.search, query: choice.query, status: choice.status });
      return { view: 'answers', ...choice, limit: PAGE };
    },

    status(status) {
      for (const name of ['refining', 'settled', 'limit', 'rejects']) {
        setText(refs[name].firstElementChild, status.state === 'LOADING' ? '–' : number(status[name]));
      }
      setFirstEvent(firstEventCommand(status.flags));
    },

    answers({ total, start, rows, queries }) {
      if (start > 0 && start >= total) {
        choose({ start: Math.floor(Math.max(0, total - 1) / PAGE) * PAGE || null }, { replace: true });
        return;
      }
      refs.loading.hidden = true;
      refs.empty.hidden = queries.length > 0;
      refs.list.hidden = queries.length === 0;
      refs.noMatch.hidden = total > 0;
      const unlisted = choice.query != null && !queries.some((q) => q.query === choice.query);
      setQueries([{ query: null }, ...queries, ...(unlisted ? [{ query: choice.query }] : [])]);
      refs.query.value = JSON.stringify(choice.query ?? null);
      refs.list.classList.toggle('results', choice.sort === 'result' || rows.some((row) => row.aggregate));
      setRows(choice.sort === 'answer' ? grouped(rows, queries) : rows);
      setText(refs.range, total ? `${number(start + 1)}–${number(start + rows.length)} of ${number(total)}` : '');
      refs.previous.disabled = start === 0;
      refs.next.disabled = start + PAGE >= total;
    },

    featured(update) {
      refs.featured.hidden = !update?.facts.length;
      if (!update) return;
      setName(refs.featuredName, update.answer);
      refs.featuredName.href = url('./', { answer: update.answer });
      setStatus(refs.featuredStatus, update.status);
      setResult(refs.featuredResult, update);
      setMeasure(refs.featuredMeasure, update);
      setFeatured(update.facts, update.aggregate ? 'amount' : 'share', FEATURED_BARS);
    },

    close: () => clearTimeout(typing),
  };
}

/** An address may have been edited by hand, and the server refuses what it does not know. */
function understood({ search, query, status, sort, order, start }) {
  return {
    search,
    query,
    status: STATUSES.includes(status) ? status : null,
    sort: Object.hasOwn(FIRST_ORDER, sort) ? sort : 'answer',
    order: order === 'desc' ? 'desc' : 'asc',
    start: /^\d{1,9}$/.test(start) ? Number(start) : 0,
  };
}

function grouped(rows, queries) {
  return rows.flatMap((row, i) => {
    const heading = { query: row.query, ...queries.find((q) => q.query === row.query), heading: true };
    return [...(rows[i - 1]?.query === row.query ? [] : [heading]), row];
  });
}

function queryName(query) {
  return query === '' ? 'No query' : query;
}

function fillQuery({ element }, { query, answers }) {
  element.value = JSON.stringify(query);
  setText(element, query === null ? 'All queries' : visible(queryName(query)) + (answers ? ` (${number(answers)})` : ''));
}

function rowKey(row) {
  return row.heading ? `query ${row.query}` : `answer ${row.answer}`;
}

function makeRow(row) {
  return create(row.heading ? 'query-row' : 'answer-row');
}

function fillRow(refs, row) {
  if (row.heading) {
    setName(refs.link, queryName(row.query));
    refs.link.href = url('./', { query: row.query });
    const refining = row.refining ? `, ${number(row.refining)} refining` : '';
    setText(refs.counts, row.answers ? counted(row.answers, 'answer') + refining : '');
    return;
  }
  setName(refs.link, row.answer);
  refs.link.href = url('./', { answer: row.answer });
  setStatus(refs.status, row.status);
  setResult(refs.result, row);
  setMeasure(refs.measure, row);
  setText(refs.facts, number(row.factCount));
  setText(refs.clauses, number(row.clauseCount));
  setName(refs.leader, row.leader ?? '–');
  refs.tied.hidden = !row.tied;
  refs.lowers.hidden = !row.lowers;
  refs.track.classList.toggle('loss', Boolean(row.lowers));
  refs.track.hidden = row.leader == null;
  setTrack(refs.track, bounds(row, 'share'), WHOLE);
  setText(refs.share, row.leader == null ? '' : formatInterval(bounds(row, 'share'), 'share'));
}
