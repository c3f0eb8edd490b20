export { createHostedGateway, type HostedGateway, type HostedGatewayOptions } from './gateway.js';
