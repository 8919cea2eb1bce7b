export { replayLetters } from './replay-letters';
export { operatorOrigin, reread } from './reread';
export { restate } from './restate';
export { resync } from './resync';
