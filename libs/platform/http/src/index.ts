export { sendJson } from './send-json';
