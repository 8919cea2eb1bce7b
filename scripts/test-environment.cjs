const { runInContext } = require('node:vm');
const { TestEnvironment } = require('jest-environment-node');

/** Jest gives each test file a sandbox of its own. This is what a worker keeps between them. */
const testWorker = { idleCommandRunners: [] };

// In the sandbox each use of a global calls out through a proxy, which makes arithmetic and parsing
// several times slower. A constant of the same name is found at once.
const BUILT_INS = `Array, BigInt, Boolean, Buffer, Error, JSON, Map, Math, Number, Object, Promise,
  Reflect, RegExp, Set, String, Symbol, Uint8Array`;

module.exports = class extends TestEnvironment {
  constructor(...args) {
    super(...args);
    this.global.testWorker = testWorker;
    runInContext(`const { ${BUILT_INS} } = globalThis;`, this.getVmContext());
  }
};
