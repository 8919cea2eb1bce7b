import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import type { App } from './app';

const NOT_BUILT =
  "TrueUp's console is not built. Run: npm run build\nThe API works without it: see /openapi.json\n";

/** The console's files hold no data, so they need no token. */
export async function serveConsole(app: App, folder: string): Promise<void> {
  await app.register(fastifyStatic, {
    root: folder,
    index: false,
    dotfiles: 'ignore',
  });
  app.get('/', { schema: { hide: true } }, (_request, reply) =>
    existsSync(join(folder, 'index.html'))
      ? reply.sendFile('index.html')
      : reply.type('text/plain; charset=utf-8').send(NOT_BUILT),
  );
}
