export { describeError, errorCode } from './describe-error';
export { packageFile } from './package-file';
export { backoffMs, retry, sleep } from './retry';
export { UserError } from './user-error';
