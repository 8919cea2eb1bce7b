export { discardLetters } from './discard-letters';
export { findLetterIds, findLetters, type LetterFilter, readLetters } from './find-letters';
export { rebuildBalances } from './rebuild-balances';
export { replayLetters } from './replay-letters';
export { operatorOrigin, reread } from './reread';
export { restate } from './restate';
export { resync } from './resync';
export { BALANCE_DIFFERENCES, type BalanceDifference, verify } from './verify';
