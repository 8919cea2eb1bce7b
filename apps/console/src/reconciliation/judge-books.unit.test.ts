import { judgeBooks } from './judge-books';

const NOW = Date.parse('2026-03-10T12:00Z');
const run = (status, finished_at = '2026-03-10T11:55Z') => ({ status, finished_at });
const [OPEN, ACCEPTED] = [{ is_accepted: false }, { is_accepted: true }];

test.each([
  ['no run', undefined, [], 'not_checked'],
  ['a recent match', run('match'), [], 'match'],
  ['a small difference', run('within_tolerance'), [], 'within_tolerance'],
  ['a match two days ago', run('match', '2026-03-08T12:00Z'), [], 'outdated'],
  ['a match beside an older breach', run('match'), [ACCEPTED, OPEN], 'mismatch'],
  ['a match beside an accepted breach', run('match'), [ACCEPTED], 'accepted'],
  ['a mismatch that was accepted', run('mismatch'), [ACCEPTED], 'accepted'],
  ['a mismatch with no breach on record', run('mismatch'), [], 'mismatch'],
  ['a run that could not tell', run('inconclusive'), [ACCEPTED], 'inconclusive'],
  ['a run that could not tell, after a breach', run('inconclusive'), [OPEN], 'mismatch'],
])('%s', (_name, lastRun, breaches, judgement) => {
  expect(judgeBooks(lastRun, breaches, NOW)).toBe(judgement);
});
