import { UserError } from '@trueup/errors';
import { freePorts, isPortFree } from './choose-ports';
import { clearCrashRemains, postgresServer, postgresUrl } from './postgres/postgres-server';
import { locateCluster, prepareCluster } from './postgres/prepare-cluster';
import { runInDir } from './run-in-dir';

/** A lone supervised Postgres in a folder of its own. `url` is a superuser's, on "postgres". */
export function startPostgres(options: {
  dir: string;
  port?: number;
  /** Settings to leave to ALTER SYSTEM, which cannot overrule the command line. */
  alterable?: string[];
  signal?: AbortSignal;
}): Promise<{ url: string; stop(): Promise<void> }> {
  const { signal = new AbortController().signal } = options;
  return runInDir(options.dir, signal, async (dir, supervisor) => {
    const port = options.port ?? (await freePorts(dir, ['postgres'])).postgres;
    if (!(await isPortFree(port))) {
      throw new UserError(
        `Port ${port}, needed for Postgres, is in use.`,
        'Stop what listens there, or choose another port.',
      );
    }
    const cluster = await locateCluster(dir, signal);
    await prepareCluster(dir, cluster, signal);
    await clearCrashRemains(cluster);
    await supervisor.serve(postgresServer(cluster, port, [], options.alterable), signal);
    return { url: postgresUrl(cluster, port, 'postgres') };
  });
}
