import { Environment } from '@trueup/config';
import { type CheckName, type CheckResult, diagnose } from '@trueup/doctor';
import { Context } from '@trueup/host';
import { createLogger } from '@trueup/process';
import { type TestPipeline, uniqueName } from '@trueup/testing';

/** One check, under the pipeline's settings as they are now. */
export async function check(pipeline: TestPipeline, name: CheckName): Promise<CheckResult> {
  const env = new Environment({ ...pipeline.env });
  // Closed at once, or many checks would use up the server's connections.
  const context = new Context(env, createLogger('stderr', 'silent'));
  const { checks } = await diagnose(context, [name]).finally(() => context.close());
  return checks[0] as CheckResult;
}

/** All that a check says is wrong, as the user reads it. */
export const said = ({ failures, warnings }: CheckResult): string =>
  [...failures, ...warnings].flatMap((fault) => Object.values(fault) as string[]).join('\n');

/** Makes TRUEUP_SOURCE_URL that of a new role, which owns nothing. Returns its name. */
export async function useNewRole(pipeline: TestPipeline, attributes = ''): Promise<string> {
  const url = new URL(pipeline.env.TRUEUP_SOURCE_URL ?? '');
  url.username = uniqueName('role');
  url.password = uniqueName('secret');
  await pipeline.source.query(
    `CREATE ROLE ${url.username} LOGIN ${attributes} PASSWORD '${url.password}'`,
  );
  pipeline.env.TRUEUP_SOURCE_URL = url.href;
  return url.username;
}
