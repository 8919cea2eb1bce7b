import { basename } from 'node:path';
import Sequencer from '@jest/test-sequencer';

/** The files that take a minute or more, the longest first. */
const LONGEST = [
  'chaos.e2e',
  'source-faults.e2e',
  'lost-offsets.e2e',
  'projector-group.e2e',
  'reconcile-scenarios.e2e',
  'dev.e2e',
];
const KINDS = ['data', 'e2e', 'neighbours', 'int', 'unit'];

function rank({ path }) {
  const name = basename(path, '.test.ts');
  if (LONGEST.includes(name)) return LONGEST.indexOf(name);
  return LONGEST.length + KINDS.indexOf(name.split('.').at(-1));
}

/** Long files first, so that no worker is left with one at the end. A fresh clone has no timings. */
export default class extends (Sequencer.default ?? Sequencer) {
  async sort(tests) {
    return (await super.sort(tests)).sort((a, b) => rank(a) - rank(b));
  }
}
