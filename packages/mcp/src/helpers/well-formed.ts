// Half a surrogate pair, as `slice` leaves of an emoji, makes model APIs refuse the whole request.

/** `JSON.stringify` escapes such halves, and no whole pair. */
const mayHaveHalves = (json: string): boolean => json.includes('\\ud');

const withoutHalves = (json: string): string =>
  json.replace(/\\(?:ud[89a-f]..|.)/g, (escaped) => (escaped.length > 2 ? '\ufffd' : escaped));

export const wellFormedText = (text: string): string => text.replace(/\p{Cs}/gu, '\ufffd');

export function toWellFormedJson(value: unknown): string | undefined {
  const json: string | undefined = JSON.stringify(value);
  return json && mayHaveHalves(json) ? withoutHalves(json) : json;
}

/** With U+FFFD for each half, in every string and key. */
export function wellFormed<Value extends object>(value: Value): Value {
  const json = JSON.stringify(value);
  return mayHaveHalves(json) ? JSON.parse(withoutHalves(json)) : value;
}
