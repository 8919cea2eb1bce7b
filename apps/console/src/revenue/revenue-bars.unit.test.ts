import { barsOf } from './revenue-bars';

const row = (day, reporting_net, more = {}) => ({
  day,
  window_start: `${day}T00:00Z`,
  net: '1',
  reporting_net,
  restated_at: null,
  ...more,
});
const nets = (rows, size = '1d') => barsOf(rows, size, false).map(({ net }) => net);

test('currencies add up exactly, once converted', () => {
  const rows = [row('2026-03-01', '9007199254740993.10'), row('2026-03-01', '0.20')];
  expect(nets(rows)).toEqual(['9007199254740993.30']);
});

test('a window that lacks one rate has no figure, unless it is shown in its own currency', () => {
  expect(nets([row('2026-03-01', null), row('2026-03-01', '5')])).toEqual([null]);
  expect(barsOf([row('2026-03-01', null)], '1d', true)).toMatchObject([{ net: '1' }]);
});

test('empty days keep their place, also when the clocks change', () => {
  const summer = row('2026-03-31', '2', { window_start: '2026-03-30T23:00Z' });
  expect(nets([row('2026-03-28', '1'), summer])).toEqual(['1', '0', '0', '2']);
});

test('a stray date does not fill years with empty windows', () => {
  expect(nets([row('1970-01-01', '1'), row('2026-03-01', '2')], '5m')).toEqual(['1', '2']);
});

test('a window is restated if any of its currencies is', () => {
  const rows = [row('2026-03-01', '1', { restated_at: '2026-03-05' }), row('2026-03-01', '1')];
  expect(barsOf(rows, '1d', false)).toMatchObject([{ isRestated: true }]);
});
