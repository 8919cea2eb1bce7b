import { Environment } from '@trueup/config';
import { readEnvFile } from '@trueup/local-stack';

export const DEFAULT_STACK_DIR = '.trueup';

let shell: NodeJS.ProcessEnv = process.env;

/** The environment as it was before a local stack's settings were loaded. */
export const shellSettings = (): NodeJS.ProcessEnv => shell;

/** With no other database named, commands run beside a local stack are meant for it. */
export function loadStackSettings(command: string): void {
  shell = { ...process.env };
  if (command === 'dev' || Environment.isSet('TRUEUP_DATABASE_URL')) return;
  const stack = readEnvFile(DEFAULT_STACK_DIR);
  const isItsSource =
    !Environment.isSet('TRUEUP_SOURCE_URL') ||
    process.env.TRUEUP_SOURCE_URL === stack?.TRUEUP_SOURCE_URL;
  if (stack && isItsSource) process.loadEnvFile(`${DEFAULT_STACK_DIR}/env`);
}
