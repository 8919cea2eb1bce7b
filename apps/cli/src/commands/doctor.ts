import { type CheckResult, diagnose, type Diagnosis, failedCheck } from '@trueup/doctor';
import type { Fault } from '@trueup/errors';
import { counted } from '@trueup/text';
import type { Command } from 'commander';
import { jsonOption } from '../arguments';
import { commandContext } from '../command-context';
import { examples, print, printJson } from '../output';

const MARKS = { ok: 'ok', warning: 'WARN', failed: 'FAIL', skipped: 'skip' };
const MARK_CHARS = 6;
const NAME_CHARS = 15;

export function addDoctor(program: Command): void {
  program
    .command('doctor')
    .summary('check the setup, and say how to fix it')
    .description(
      'Check every part of the setup, and say how to fix each problem. Exits with 1 if a check fails.',
    )
    .addOption(jsonOption())
    .addHelpText('after', '\nIt changes nothing and sends no alert.')
    .addHelpText(
      'after',
      examples('trueup doctor', "trueup doctor --json | jq '.checks[].failures[]'"),
    )
    .action(async ({ json }: { json?: boolean }) => {
      const diagnosis = await examine();
      process.exitCode = diagnosis.ok ? 0 : 1;
      if (json) return printJson(diagnosis);
      for (const check of diagnosis.checks) print(showCheck(check));
      print(`\n${conclude(diagnosis)}`);
    });
}

/** A malformed variable leaves no context to check anything else with. */
async function examine(): Promise<Diagnosis> {
  try {
    return await diagnose(commandContext());
  } catch (error) {
    return { ok: false, checks: [failedCheck('configuration', error)] };
  }
}

function showCheck({ name, status, summary, failures, warnings }: CheckResult): string {
  const faults = [...failures, ...warnings];
  const [first = '', ...rest] = faults.length > 0 ? faults.flatMap(linesOf) : [summary ?? ''];
  const head = MARKS[status].padEnd(MARK_CHARS) + name.padEnd(NAME_CHARS) + first;
  return [head, ...rest.map((line) => line && ' '.repeat(MARK_CHARS + NAME_CHARS) + line)].join(
    '\n',
  );
}

const linesOf = ({ problem, advice, sql }: Fault): string[] => [
  ...`${problem}\n${advice}`.split('\n'),
  ...(sql?.split('\n').map((line) => line && `  ${line}`) ?? []),
];

function conclude({ checks }: Diagnosis): string {
  const [failed = 0, warned = 0] = ['failed', 'warning'].map(
    (wanted) => checks.filter(({ status }) => status === wanted).length,
  );
  const verdict = failed > 0 ? `${counted(failed, 'check')} failed` : 'The set-up is sound';
  return warned > 0 ? `${verdict}, with ${counted(warned, 'warning')}.` : `${verdict}.`;
}
