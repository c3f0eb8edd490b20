export { type ConfigReport, inspectClientConfigs } from './inspect.js';
export { type InstallContext, runInstall } from './install.js';
