import { join } from 'node:path';
import { api } from '@trueup/api';
import { enricher, restateEnrichment } from '@trueup/enrichment';
import type { Context } from '@trueup/host';
import type { LocalStack } from '@trueup/local-stack';
import { packageFile } from '@trueup/process';
import { publisher } from '@trueup/publishing';
import { restate } from '@trueup/reprocessing';
import { adoptMapping, migrate } from '@trueup/store';
import { commandContext } from '../command-context';
import { configuredServices } from '../commands/run';

export const ACTOR = 'trueup dev';
export const CATCH_UP_MS = 120_000;

export interface Startup {
  dir: string;
  signal: AbortSignal;
  onProgress: (step: string) => void;
}

/** A pipeline on the local stack: the demo's, or one over the user's own source. */
export class LocalPipeline {
  /** What other commands need to reach it. */
  readonly env: Record<string, string>;
  readonly context: Context;
  private readonly childEnv: Record<string, string>;

  constructor(
    private readonly stack: LocalStack,
    settings: Record<string, string>,
    private readonly startup: Startup,
  ) {
    this.env = { ...stack.env, TRUEUP_LAKE_URL: join(startup.dir, 'lake'), ...settings };
    // The shell's settings may be those of a real deployment, and a trial must not page anyone.
    const inherited = Object.keys(process.env).filter((name) => name.startsWith('TRUEUP_'));
    this.childEnv = {
      ...Object.fromEntries(inherited.map((name) => [name, ''])),
      ...this.env,
    };
    this.context = commandContext(this.childEnv);
  }

  get consoleUrl(): string {
    return `http://127.0.0.1:${this.stack.consolePort}`;
  }

  /** Makes the ledger fit the mapping, which may have been edited since the last start. */
  async prepareLedger(): Promise<void> {
    const { context } = this;
    await migrate(context.ledger);
    const { tables } = await restate(context, ACTOR, restateEnrichment);
    if (tables.length > 0) {
      this.startup.onProgress(`Restated ${tables.join(', ')} under the changed mapping`);
    }
    await adoptMapping(context.ledger, context.config);
  }

  launchServices(): void {
    const services = configuredServices(this.context);
    // The publisher's process has an enricher of its own.
    const apart = services.filter((one) => one !== enricher || !services.includes(publisher));
    for (const { name } of apart) this.launch(name, 'run', name);
  }

  launch(name: string, ...args: string[]): void {
    this.startup.signal.throwIfAborted();
    const cli = packageFile('dist', 'cli.js');
    const TRUEUP_PORT = String(name === api.name ? this.stack.consolePort : 0);
    this.stack.launch(name, process.execPath, [cli, ...args], { ...this.childEnv, TRUEUP_PORT });
  }
}
