// ESLint checks the imports between libraries. This finds circles among files, of types too.
export default {
  forbidden: [
    { name: 'no-circle', severity: 'error', from: {}, to: { circular: true } },
    // An import that is not followed would hide a circle.
    {
      name: 'unresolved',
      severity: 'error',
      from: {},
      to: { couldNotResolve: true, path: '^(@trueup/|\\.)' },
    },
  ],
  options: {
    exclude: 'node_modules|\\.(test|fixture)\\.ts$',
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
  },
};
