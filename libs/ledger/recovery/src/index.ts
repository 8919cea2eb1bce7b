export { discardLetters } from './discard-letters';
export { rebuildBalances } from './rebuild-balances';
export { BALANCE_DIFFERENCES, type BalanceDifference, verify } from './verify';
