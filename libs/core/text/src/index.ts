export { counted } from './counted';
export { escapeControls } from './escape-controls';
export { formatBytes } from './format-bytes';
export { detectEncoding } from './text-encoding';
