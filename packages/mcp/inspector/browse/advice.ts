import type { ActionEntry, App, Entry } from '../client/catalog.js';
import { counted } from '../dom.js';
import { isUntyped, propertiesOf } from '../forms/schema.js';

/** Something that will trip a model. */
export interface Advice {
  title: string;
  detail: string;
}

const CUT_DESCRIPTION_BYTES = 2048;
const COSTLY_SCHEMA_CHARACTERS = 10_000;

const warning = (title: string, detail: string): Advice => ({ title, detail });

function* onDescription({ kind, description = '' }: Entry, isShared: boolean): Generator<Advice> {
  if (!description.trim()) {
    yield warning(
      'No description',
      `With only its name to go by, this ${kind} will be misused or passed over. Say what it is for with .describe().`,
    );
  } else if (isShared) {
    yield warning(
      'Same description as another',
      `A model cannot tell this ${kind} from its twin. Say how they differ.`,
    );
  }
  if (new Blob([description]).size > CUT_DESCRIPTION_BYTES) {
    yield warning('Long description', 'Some clients cut it at 2 KB. Put what matters first.');
  }
}

function* onSchema({ inputSchema: schema }: ActionEntry): Generator<Advice> {
  const properties = propertiesOf(schema);
  if (!properties.length && schema.additionalProperties === true) {
    yield warning(
      'No schema',
      "A model must guess the arguments. Pass a JSON Schema too, as in .input(schema, jsonSchema). If you did, the gateway's log says why it could not be used.",
    );
  }
  const untyped = properties.filter(([, field]) => isUntyped(field)).map(([name]) => name);
  if (untyped.length) {
    yield warning(
      'Fields with no type',
      `A model must guess what to send for: ${untyped.join(', ')}. Dates and custom checks have no JSON type, so take a string and convert it.`,
    );
  }
  const { length } = JSON.stringify(schema);
  if (length > COSTLY_SCHEMA_CHARACTERS) {
    yield warning(
      'Large schema',
      `A model reads its ${counted(length, 'character')} on every turn. Split the action, or shorten long lists of choices.`,
    );
  }
}

function* onName({ appId, name, tool }: ActionEntry): Generator<Advice> {
  if (tool === undefined || tool === name || tool === `${appId}__${name}`) return;
  yield warning(
    'Renamed tool',
    `A model sees it as ${tool}, so text that mentions "${name}" will mislead it. A tool's name must be unique, and at most 48 letters, digits, _ and -, with the app id.`,
  );
}

/** The advice for each of an app's entries. */
export function adviceFor({ entries }: App): Map<Entry, Advice[]> {
  const wording = ({ kind, description }: Entry): string => `${kind} ${description}`;
  const uses = new Map<string, number>();
  for (const entry of entries) uses.set(wording(entry), (uses.get(wording(entry)) ?? 0) + 1);
  return new Map(
    entries.map((entry) => {
      const general = onDescription(entry, uses.get(wording(entry)) !== 1);
      const own = entry.kind === 'action' ? [...onSchema(entry), ...onName(entry)] : [];
      return [entry, [...general, ...own]];
    }),
  );
}
