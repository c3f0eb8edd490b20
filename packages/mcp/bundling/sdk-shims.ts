// Stands in for the MCP SDK's Node shims in the bundled CLI. Those load ajv, a third of the SDK's
// start-up, for APIs that the gateway never calls: apps validate their own answers.

export { default as process } from 'node:process';

export class DefaultJsonSchemaValidator {
  getValidator(): never {
    throw new Error('The bundled gateway has no JSON Schema validator. See bundling/sdk-shims.ts.');
  }
}
