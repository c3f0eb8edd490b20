// For the other @tesseron packages only. It is apart from internal.ts, or a page would load it at once.

export { isDataUrl, readDataUrlHead } from './content/data-url.js';
export { toDataUrl } from './content/to-data-url.js';
export { type FileField, findFileFields, withValuesAt } from './schema/file-fields.js';
export { isFileSchema, PICK, typeFor, withFilesDescribed } from './schema/file-schema.js';
