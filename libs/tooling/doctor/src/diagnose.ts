import { describeError, type Fault, faultOf, UserError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { withDeadline } from '@trueup/retry';
import { checkConnect, checkConnector, checkPlugin } from './connect-checks';
import { checkConfiguration, checkMapping, checkMigrations } from './ledger-checks';
import { checkPager } from './pager-check';
import { checkRedis } from './redis-check';
import { checkRegistry } from './registry-check';
import { checkSettings } from './settings-check';
import { Setup } from './setup';
import { checkRetainedWal, checkSlot } from './slot-checks';
import {
  checkColumns,
  checkKeys,
  checkPrivileges,
  checkPublication,
  checkSource,
  checkWalLevel,
} from './source-checks';
import { checkTopics } from './topic-check';
import { NotChecked, type Verdict } from './verdict';

const CHECK_MS = 60_000;

const CHECKS = {
  configuration: checkConfiguration,
  source: checkSource,
  wal_level: checkWalLevel,
  columns: checkColumns,
  keys: checkKeys,
  privileges: checkPrivileges,
  publication: checkPublication,
  slot: checkSlot,
  retained_wal: checkRetainedWal,
  topics: checkTopics,
  connect: checkConnect,
  plugin: checkPlugin,
  connector: checkConnector,
  settings: checkSettings,
  registry: checkRegistry,
  redis: checkRedis,
  migrations: checkMigrations,
  mapping: checkMapping,
  pager: checkPager,
} satisfies Record<string, (setup: Setup) => Promise<Verdict>>;

export type CheckName = keyof typeof CHECKS;

export interface CheckResult {
  name: CheckName;
  status: 'ok' | 'warning' | 'failed' | 'skipped';
  /** What is in order, or why the check was skipped. Null if it failed. */
  summary: string | null;
  failures: Fault[];
  warnings: Fault[];
}

/** The shape of `trueup doctor --json`. */
export interface Diagnosis {
  ok: boolean;
  checks: CheckResult[];
}

/** Runs the checks side by side, whichever fail. None of them changes anything or pages anyone. */
export async function diagnose(
  context: Context,
  names = Object.keys(CHECKS) as CheckName[],
): Promise<Diagnosis> {
  const setup = new Setup(context);
  const checks = await Promise.all(names.map((name) => runCheck(name, setup)));
  return { ok: checks.every(({ status }) => status !== 'failed'), checks };
}

async function runCheck(name: CheckName, setup: Setup): Promise<CheckResult> {
  try {
    const verdict = await withDeadline(CHECK_MS, 'A neighbour', CHECKS[name](setup));
    const { summary, failures = [], warnings = [] } = verdict;
    if (failures.length > 0) return { name, status: 'failed', summary: null, failures, warnings };
    return { name, status: warnings.length > 0 ? 'warning' : 'ok', summary, failures, warnings };
  } catch (error) {
    if (!(error instanceof NotChecked)) return failedCheck(name, error);
    return { name, status: 'skipped', summary: error.message, failures: [], warnings: [] };
  }
}

/** "Could not check" never passes for "fine". */
export function failedCheck(name: CheckName, error: unknown): CheckResult {
  const fault =
    error instanceof UserError
      ? faultOf(error)
      : {
          problem: `Could not check: ${describeError(error)}`,
          advice: 'Fix that, and try again.',
        };
  return { name, status: 'failed', summary: null, failures: [fault], warnings: [] };
}
