import type { Service } from '@trueup/service';

export const api: Service = {
  name: 'api',
  needs: [],
  // Fastify is slow to load, and no other command needs it.
  serve: async (host) => (await import('./open-api')).openApi(host),
};
