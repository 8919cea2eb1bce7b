import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkPrerequisites } from './check-prerequisites';

let home: string;
let PATH: string;
beforeEach(() => {
  home = mkdtempSync(join(tmpdir(), 'trueup java '));
  PATH = join(home, 'bin');
  mkdirSync(PATH);
});
afterEach(() => rmSync(home, { recursive: true }));

function installJava(version: string): void {
  const script = `#!/bin/sh\necho 'openjdk version "${version}"' >&2\n`;
  writeFileSync(join(PATH, 'java'), script, { mode: 0o755 });
}

test('one error names all that is missing', () => {
  expect(() => checkPrerequisites({ maven: true }, { PATH })).toThrow(/no working java.*no mvn/s);
});

test.each(['17.0.15', '21', '25-ea'])('Java %s is enough once the cache is warm', (version) => {
  installJava(version);
  expect(() => checkPrerequisites({ maven: false }, { PATH })).not.toThrow();
});

test.each([
  ['1.8.0_392', 8],
  ['11.0.2', 11],
])('Java %s is too old', (version, major) => {
  installJava(version);
  expect(() => checkPrerequisites({ maven: false }, { PATH })).toThrow(`is version ${major}.`);
});

test('JAVA_HOME wins over the PATH', () => {
  installJava('17');
  const check = (env: NodeJS.ProcessEnv) => () => checkPrerequisites({ maven: false }, env);
  expect(check({ PATH: home, JAVA_HOME: home })).not.toThrow();
  expect(check({ PATH, JAVA_HOME: join(home, 'gone') })).toThrow('Correct JAVA_HOME');
});
