export { exposeToWebMcp } from './expose.js';
export { importFromWebMcp } from './import.js';
