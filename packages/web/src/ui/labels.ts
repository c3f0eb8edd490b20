const DEFAULT_LABELS = {
  title: 'AI agent',
  details: 'Details',

  idle: 'Not connected',
  connecting: 'Connecting…',
  code: 'Give your agent this code',
  paired: 'Connected to',
  waiting: 'Waiting for an agent',
  expecting: 'Waiting for',
  windows: '{agent} ({count} windows)',
  reconnecting: 'Reconnecting…',
  failed: 'Could not connect',
  countdown: 'Next try in {seconds} s',
  trying: 'Trying now…',

  connect: 'Connect',
  disconnect: 'Disconnect',
  retry: 'Retry now',
  giveUp: 'Stop trying',
  copy: 'Copy',
  copyHint: 'Copy the message for your agent',
  copied: 'Copied',
  copiedNews: 'The message is on the clipboard. Paste it to your agent.',
  copyByHand: 'Copy this message for your agent',
  sentence: 'Connect to {app} with the Tesseron claim code {code}.',

  stay: 'Stay connected',
  aboutStay: 'Let this agent come back with no code.',
  automatic: 'This agent connects with no code already.',
  notRemembered: 'Still connected, but not remembered. {cause}',
  another: 'Connect another agent',
  spareCode: 'Give the other agent this code',
  noSpareCode: 'Start the other agent, and its code will appear here.',
  forget: 'Disconnect and forget',
  useCode: 'Use a code',

  aboutIdle: 'Let an AI agent on this computer work in this page with you.',
  aboutPermission: 'Your browser may ask to let this site reach apps on this computer.',
  aboutCode: 'No agent can see or use this page until you give it the code. The code works once.',
  aboutExpecting: 'A remembered agent connects as soon as you start it, with no code.',
  aboutOwnTransport: 'Reload the page to connect again.',
  causeNoGateway: 'Start your agent with tesseron-mcp added. Nothing answered at:',
  causeOrigin: 'If it is running, let this site in by starting tesseron-mcp with:',
  causePermission: 'If your browser asks about local network access, allow it.',
  causeDenied:
    'Your browser blocks this site from reaching your agent. Allow local network access in the site settings, beside the address bar.',
  causeHttp: 'Chrome lets a public site reach an agent only from https.',
  causeOlderGateway:
    'The tesseron-mcp that answered is too old to prove that it is your remembered agent. Update it. If you have just started it yourself, you can use a code.',
  causeCannotRemember: 'This tesseron-mcp is too old. Update it.',
  // In these, `advice` is the cause and the fix, as the connection's error gives them.
  causeInsecure: '{advice}',
  causeFile: '{advice}',
  causeSandbox: '{advice}',
  causeFrame: '{advice}',
  causePolicy: '{advice}',

  activity: 'Activity',
  noActivity: 'What the agent does in this page will appear here.',
  calledBy: 'by {agent}',
  progress: 'Progress of {action}',
  stop: 'Stop',
  stopHint: 'Stop {action}',
  done: 'Done',
  stopped: 'Stopped',
  error: 'Failed',
  cutOff: 'The connection ended before this finished.',

  askedBy: '{agent} is running “{action}”',
  confirm: 'Confirm',
  cancel: 'Cancel',
  opens: 'This opens {host} in a new tab.',
  chooseFile: 'Choose a file',
  chooseFiles: 'Choose one or more files',
  suggestedFile: 'The agent suggests {name}',
  noFile: 'Choose a file first.',
  fileType: '{name} is not of a type that this takes: {types}.',
  fileSize: '{name} is too large. The limit is {limit} bytes.',
  optional: 'optional',
  choose: 'Choose…',
  required: 'This is required.',
  notNumber: 'Enter a number.',
  notInteger: 'Enter a whole number.',
  notEmail: 'Enter an email address.',
  notUrl: 'Enter a full address, such as https://example.com.',
  notDate: 'Enter a complete date.',
  pattern: 'This is not in the expected format.',
  minLength: 'Use {limit} or more characters.',
  maxLength: 'Use {limit} or fewer characters.',
  minimum: 'Enter {limit} or more.',
  maximum: 'Enter {limit} or less.',
  exclusiveMinimum: 'Enter more than {limit}.',
  exclusiveMaximum: 'Enter less than {limit}.',
  multipleOf: 'Enter a multiple of {limit}.',
  minItems: 'Choose at least {limit}.',
  maxItems: 'Choose at most {limit}.',
};

/** Every word that the control shows. A name in braces stands for a value. */
export type ConnectLabels = typeof DEFAULT_LABELS;
export type LabelName = keyof ConnectLabels;

type Values = Record<string, string | number>;

/** Gives a label in the app's own words, if it has any. */
export type Say = (name: LabelName, values?: Values) => string;

export function fillLabel(
  labels: Partial<ConnectLabels>,
  name: LabelName,
  values: Values = {},
): string {
  return String(labels[name] ?? DEFAULT_LABELS[name]).replace(/\{(\w+)\}/g, (whole, key) =>
    Object.hasOwn(values, key) ? String(values[key]) : whole,
  );
}
