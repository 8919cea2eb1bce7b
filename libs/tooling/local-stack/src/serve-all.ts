import { allOrAbort } from './all-or-abort';
import type { Server, Supervisor } from './processes/supervisor';

/** Starts servers side by side, except that each waits for the earlier one that it comes `after`. */
export function serveAll(
  servers: Server[],
  supervisor: Pick<Supervisor, 'serve'>,
  options: { signal: AbortSignal; onProgress(step: string): void },
): Promise<void> {
  const ready = new Map<string, Promise<void>>();
  const serve = async (server: Server, signal: AbortSignal) => {
    if (server.after) await ready.get(server.after);
    options.onProgress(`Starting ${server.title}`);
    await supervisor.serve(server, signal);
    options.onProgress(`${server.title} is ready`);
  };
  const tasks = servers.map((server) => (signal: AbortSignal) => {
    const served = serve(server, signal);
    ready.set(server.name, served);
    return served;
  });
  return allOrAbort(options.signal, tasks);
}
