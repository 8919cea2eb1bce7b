const { createHash } = require('node:crypto');
const { existsSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const Module = require('node:module');
const { dirname, join } = require('node:path');
const { deserialize, serialize } = require('node:v8');
const { Script } = require('node:vm');

// Preloaded into the `trueup` processes that tests start, which spend a third of their start on
// compiling the same code. From Node 22 on, NODE_COMPILE_CACHE does this.

/** What every start loads. All of it is CommonJS, with no `import()`. */
const CACHED =
  /dist\/cli\.js$|node_modules\/(avsc|commander|kafkajs|pg[\w-]*|pino|prom-client|yaml|zod)\//;
/** Long enough for a service to have run, and so compiled, what it usually needs. */
const SAVE_AFTER_MS = 8_000;

const path = join(__dirname, '../node_modules/.cache/trueup/code-cache');
const cache = existsSync(path) ? deserialize(readFileSync(path)) : new Map();
const compiled = new Map();

const compile = Module.prototype._compile;
Module.prototype._compile = function (source, filename, ...rest) {
  if (!CACHED.test(filename)) return compile.call(this, source, filename, ...rest);
  const key = createHash('md5').update(source).digest('hex');
  const script = new Script(Module.wrap(source.replace(/^#!.*/, '')), {
    filename,
    cachedData: cache.get(key),
  });
  if (!cache.has(key)) compiled.set(key, script);
  const require = Module.createRequire(filename);
  script
    .runInThisContext()
    .call(this.exports, this.exports, require, this, filename, dirname(filename));
};

setTimeout(() => {
  if (compiled.size === 0) return;
  for (const [key, script] of compiled) cache.set(key, script.createCachedData());
  writeFileSync(`${path}.${process.pid}`, serialize(cache));
  renameSync(`${path}.${process.pid}`, path);
}, SAVE_AFTER_MS).unref();
