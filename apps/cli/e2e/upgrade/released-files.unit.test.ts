import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RELEASES } from './release.fixture';

const ROOT = join(__dirname, '../../../..');

describe.each(RELEASES)('since the release of $format', (release) => {
  // Users' ledgers and registries already hold these, so a change needs a new file.
  test.each(Object.entries(release.json('checksums.json')))('%s is unchanged', (path, sha256) => {
    const content = readFileSync(join(ROOT, path));
    expect(createHash('sha256').update(content).digest('hex')).toBe(sha256);
  });
});
