export { createLogger, type Logger } from './logger';
export { packageFile } from './package-file';
export { readSecretFile } from './read-secret-file';
export { describeFailure, EXIT_TROUBLE, runMain } from './run-main';
export { childController, stopSignal, whenAborted } from './stop-signal';
