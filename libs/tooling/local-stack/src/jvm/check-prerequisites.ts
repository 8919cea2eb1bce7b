import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { UserError } from '@trueup/errors';

const OLDEST_JAVA = 17;
const INSTALL_JAVA =
  'Install it with `apt install default-jre-headless` or `brew install openjdk`, or point JAVA_HOME at it.';
const INSTALL_MAVEN = 'Install it with `apt install maven` or `brew install maven`.';

export function javaCommand(env = process.env): string {
  return env.JAVA_HOME ? join(env.JAVA_HOME, 'bin', 'java') : 'java';
}

/** Names all that is missing in one error, so that one round of installing is enough. */
export function checkPrerequisites(needs: { maven: boolean }, env = process.env): void {
  const problems = [javaProblem(env), needs.maven ? mavenProblem(env) : undefined];
  const found = problems.filter((problem) => problem !== undefined);
  if (found.length > 0) throw new UserError(found.join('\n'));
}

function javaProblem(env: NodeJS.ProcessEnv): string | undefined {
  const needed = `Kafka needs Java ${OLDEST_JAVA} or newer`;
  const command = javaCommand(env);
  const { status, stderr } = spawnSync(command, ['-version'], { env, encoding: 'utf8' });
  if (status !== 0) {
    return env.JAVA_HOME
      ? `${needed}, and JAVA_HOME (${env.JAVA_HOME}) holds no working bin/java.\nCorrect JAVA_HOME, or unset it.`
      : `${needed}, and there is no working java on the PATH.\n${INSTALL_JAVA}`;
  }
  // Java 8 calls itself 1.8. A version that we cannot read gets the benefit of the doubt.
  const major = Number(/version "(?:1\.)?(\d+)/.exec(stderr)?.[1] ?? OLDEST_JAVA);
  if (major >= OLDEST_JAVA) return undefined;
  return `${needed}, and ${command} is version ${major}.\n${INSTALL_JAVA}`;
}

function mavenProblem(env: NodeJS.ProcessEnv): string | undefined {
  // Looked up, not run: without Java it would fail too, and be reported as missing.
  if (spawnSync('/bin/sh', ['-c', 'command -v mvn'], { env }).status === 0) return undefined;
  return `The first start fetches Kafka and Debezium with Maven, and there is no mvn on the PATH.\n${INSTALL_MAVEN}`;
}
