const { Script } = require('node:vm');
const { default: Runtime } = require('jest-runtime');

// Jest compiles every module again for each test file. This compiles it once for each worker, and
// still runs it anew in each file's sandbox.

const scripts = new Map();

module.exports = class extends Runtime {
  constructor(...args) {
    super(...args);
    const { executor } = this;
    const parameters = executor.injectedModuleParameters.join();
    executor.compile = (source, filename) => {
      const sandbox = executor.environment.getVmContext();
      if (!sandbox) return null;
      const code = `(function (${parameters}) {${source.replace(/^#!.*/, '')}\n})`;
      if (scripts.get(filename)?.code !== code)
        scripts.set(filename, { code, script: new Script(code, { filename }) });
      return scripts.get(filename).script.runInContext(sandbox);
    };
  }
};
