import type { Service } from '@trueup/host';
import { wouldBeExposed } from './guard/exposure';

export const api: Service = {
  name: 'api',
  needs: [],
  isConfigured: ({ env }) => !wouldBeExposed(env),
  // Fastify is slow to load, and no other command needs it.
  serve: async (host) => (await import('./open-api')).openApi(host),
};
