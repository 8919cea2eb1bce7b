import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** How esbuild turns `apps/<app>` into `dist/<app>.js`. Dependencies stay in node_modules. */
export const bundleOptions = (apps) => ({
  absWorkingDir: root,
  entryPoints: Object.fromEntries(apps.map((app) => [app, `apps/${app}/src/main.ts`])),
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20.19',
  // As require, which sees every export of a CommonJS package.
  supported: { 'dynamic-import': false },
  sourcemap: true,
  logLevel: 'warning',
});
