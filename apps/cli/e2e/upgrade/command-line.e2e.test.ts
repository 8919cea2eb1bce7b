import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TrueupProcess } from '@trueup/testing';
import { missing, schemaMembers } from './names.fixture';
import { RELEASES } from './release.fixture';

let program, configSchema;

async function jsonOf(args: string[], settings = {}) {
  const { code, stdout, stderr } = await new TrueupProcess(args, settings, tmpdir()).exited;
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

beforeAll(async () => {
  const hook = join(__dirname, 'describe-program.cjs');
  [program, configSchema] = await Promise.all([
    jsonOf(['migrate'], { NODE_OPTIONS: `--require "${hook}"` }),
    jsonOf(['init', '--schema']),
  ]);
});

describe.each(RELEASES)('since the release of $format', (release) => {
  const { usages, variables } = release.json('program.json');

  test('no command, flag or choice is gone', () => {
    expect(missing(usages, program.usages)).toEqual([]);
  });

  test('no TRUEUP_ variable is gone', () => {
    expect(missing(variables, program.variables)).toEqual([]);
  });

  test('no setting of trueup.yaml is gone', () => {
    const settings = schemaMembers(release.json('config-schema.json'));
    expect(missing(settings, schemaMembers(configSchema))).toEqual([]);
  });
});
