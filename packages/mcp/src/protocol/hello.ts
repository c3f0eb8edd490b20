import {
  type AppMetadata,
  PROTOCOL_VERSION,
  TesseronError,
  TesseronErrorCode,
} from '@tesseron/core';
import { assertAppId, invalidParams, isRecord, SDK_EXTENSIONS } from '@tesseron/core/internal';
import type { Settings } from '../settings/table.js';
import type { Hello, Place } from './app-sockets.js';
import { optionalText, readList } from './manifest.js';

/** Checks the params of a hello or resume. `origin` is the upgrade's header, which pages cannot forge. */
export function readHello(params: unknown, origin: string | undefined, settings: Settings): Hello {
  if (!isRecord(params) || typeof params.protocolVersion !== 'string') {
    throw invalidParams('A hello needs "protocolVersion", "app", "actions" and "resources".');
  }
  const { protocolVersion, app, actions = [], resources = [], prompts = [], extensions } = params;
  if (protocolVersion.split('.')[0] !== PROTOCOL_VERSION.split('.')[0]) {
    throw new TesseronError(
      TesseronErrorCode.ProtocolMismatch,
      `The gateway speaks protocol ${PROTOCOL_VERSION}, and the app ${protocolVersion.slice(0, 20)}. Update the older one.`,
    );
  }
  if (!isRecord(app)) throw invalidParams('A hello needs an "app" with an "id" and a "name".');
  if (String(optionalText(app.id)).length > 200) {
    throw invalidParams('The app id is longer than 200 characters. Shorten it.');
  }
  assertAppId(app.id);
  return {
    app: {
      id: app.id,
      name: optionalText(app.name, 200) || app.id,
      origin: origin ?? optionalText(app.origin, 2000) ?? 'unknown',
      description: optionalText(app.description, 10_000),
      version: optionalText(app.version, 200),
    },
    manifest: {
      actions: readList('actions', actions, settings),
      resources: readList('resources', resources, settings),
      prompts: readList('prompts', prompts, settings),
    },
    extensions: SDK_EXTENSIONS.filter(
      (name) => Array.isArray(extensions) && extensions.includes(name),
    ),
  };
}

/** The address goes to the model as one to open, so it must be of the app's own origin. */
export function readPlace(params: unknown, { origin }: AppMetadata): Place {
  const fields = isRecord(params) ? params : {};
  const address = optionalText(fields.address, 2000) ?? '';
  const url = URL.canParse(address) ? new URL(address) : undefined;
  const ownOrigin = /^https?:/.test(origin) ? origin : undefined;
  return {
    instance: optionalText(fields.instance, 200) ?? '',
    address: url?.origin === origin ? `${origin}${url.pathname}` : ownOrigin,
  };
}
