import { differenceRatio } from './difference-ratio';

const day = (realtime, batch) => ({ day: '2026-03-01', currency: 'USD', realtime, batch });
const BALANCES = { scope: 'balances', currency: 'EUR', difference: '5', batch: '100' };

test.each([
  ['a match', { totals: [day('10', '10')] }, 0],
  ['exactly 0.1%', { totals: [day('999', '1000')] }, 0.001],
  ['a hair more', { totals: [day('998.99', '1000')] }, 0.00101],
  ['money that the source lacks', { totals: [day('1', '0')] }, Infinity],
  ['balances that are worse', { totals: [day('99', '100')], breaches: [BALANCES] }, 0.05],
  ['an accepted breach', { breaches: [BALANCES], accepted: [BALANCES] }, 0],
  ['what is within the floor', { totals: [day('5', '10')], floor: { USD: '5' } }, 0],
])('%s', (_, { totals = [], breaches = [], floor = {}, accepted = [] }, ratio) => {
  expect(differenceRatio({ totals, breaches }, floor, accepted)).toBe(ratio);
});
