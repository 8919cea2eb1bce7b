export { counted } from './counted';
export { formatBytes } from './format-bytes';
export { detectEncoding } from './text-encoding';
