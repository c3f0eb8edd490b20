import { ConnectButton, TesseronProvider, useAction, useConnection } from '@tesseron/react';
import { StrictMode, Suspense, startTransition, useEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';

export { act, version } from 'react';

/** Its action `go` moves `step` from 0 to 1, in a transition if it is asked to. */
function Stepper({ view: View }) {
  const [step, setStep] = useState(0);
  useAction('go', {
    handler: ({ transition }) => (transition ? startTransition(() => setStep(1)) : setStep(1)),
  });
  return <View step={step} />;
}

function Busy() {
  for (const end = performance.now() + 3; performance.now() < end; );
  return null;
}

const Slow = ({ step }) => [step, ...[...'abcdefghijklmnopqrst'].map((id) => <Busy key={id} />)];

function Derived({ step }) {
  const [derived, setDerived] = useState(0);
  useEffect(() => setDerived(step * 2), [step]);
  return derived;
}

const never = new Promise(() => {});

function Stuck({ step }) {
  if (step) throw never;
  return 'ready';
}

const GuardedStuck = ({ step }) => (
  <Suspense fallback="loading">
    <Stuck step={step} />
  </Suspense>
);

function Connected({ url }) {
  useConnection({ url });
  return <ConnectButton className="corner" ask="never" labels={{ connecting: 'Moment…' }} />;
}

const apps = {
  connected: <Connected url="ws://gateway.test" />,
  slow: <Stepper view={Slow} />,
  derived: <Stepper view={Derived} />,
  'boundary below': <Stepper view={GuardedStuck} />,
  'boundary above': (
    <Suspense fallback="loading">
      <Stepper view={Stuck} />
    </Suspense>
  ),
};

export function open(name, page) {
  const root = createRoot(page);
  const render = (client) =>
    root.render(
      <StrictMode>
        <TesseronProvider client={client}>{apps[name]}</TesseronProvider>
      </StrictMode>,
    );
  return { provide: (client) => flushSync(() => render(client)), close: () => root.unmount() };
}
