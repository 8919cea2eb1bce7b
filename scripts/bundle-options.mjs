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

/** The console is for browsers, so all that it needs goes into `dist/console`. The API serves that. */
export const consoleOptions = {
  absWorkingDir: root,
  entryPoints: ['index.html', 'logo.svg', 'main.tsx', 'styles.css'].map(
    (file) => `apps/console/src/${file}`,
  ),
  outdir: 'dist/console',
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome123', 'firefox120', 'safari17.5'],
  loader: { '.html': 'copy', '.svg': 'copy' },
  logLevel: 'warning',
};
