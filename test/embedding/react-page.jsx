// The components that react.test.ts mounts, each in strict mode.
import { createActorContext, useActorRef, useMachine, useSelector } from '@xstate/react';
import * as blazeauth from 'blazeauth-session';
import { Activity, StrictMode, useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';

const { createSessionMachine, selectHasLevel, selectEntitlement, selectState, sessionOf, signInEvents } =
  blazeauth;

const seen = { mounts: 0, renders: 0, notices: [], opens: [] };

function Status({ actor }) {
  const state = useSelector(actor, selectState);
  const isUnlocked = useSelector(actor, (snapshot) => selectHasLevel(snapshot, 'pro'));
  useEffect(() => {
    seen.mounts++;
    globalThis.actor = actor;
    return sessionOf(actor).on('panel', ({ name }) => seen.notices.push(name));
  }, [actor]);
  return <p id="status">{`${state}, ${isUnlocked ? 'unlocked' : 'locked'}`}</p>;
}

function Levels({ actor }) {
  seen.renders++;
  return <p>{useSelector(actor, selectEntitlement).levels}</p>;
}

function useSignInEvents(actor, signIn) {
  useEffect(() => {
    for (const event of signInEvents(signIn)) actor.send(event);
  }, [actor, signIn]);
}

function useOpen(actor, signIn) {
  useEffect(() => {
    const session = sessionOf(actor);
    session.open(signIn).then(
      () => seen.opens.push('opened'),
      (error) => seen.opens.push(error.code),
    );
    return () => void session.shutdown();
  }, [actor, signIn]);
}

/** A child's effect runs before its provider's, so it signs in before the actor has started. */
function inProvider(useSignIn) {
  function Child({ context, signIn }) {
    const actor = context.useActorRef();
    useSignIn(actor, signIn);
    return <Status actor={actor} />;
  }
  return (props) => (
    <props.context.Provider>
      <Child {...props} />
    </props.context.Provider>
  );
}

const components = {
  /** Makes the machine anew in each render, as people do. */
  useMachine({ options, signIn }) {
    const [snapshot, , actor] = useMachine(createSessionMachine(options));
    useSignInEvents(actor, signIn);
    return (
      <div id="tags" title={[...snapshot.tags].sort().join(' ')}>
        <Status actor={actor} />
      </div>
    );
  },

  useActorRef({ machine, signIn }) {
    const actor = useActorRef(machine);
    useOpen(actor, signIn);
    return (
      <>
        <Status actor={actor} />
        <Levels actor={actor} />
      </>
    );
  },

  'events from a child': inProvider(useSignInEvents),
  'open from a child': inProvider(useOpen),

  /** Signs in only when the test does. */
  passive: function Passive({ machine }) {
    return <Status actor={useActorRef(machine)} />;
  },
};

function Stage({ children }) {
  const [mode, setMode] = useState('visible');
  globalThis.setMode = setMode;
  return <Activity mode={mode}>{children}</Activity>;
}

function mount({ name, options, signIn }) {
  const Component = components[name];
  const machine = createSessionMachine(options);
  globalThis.reactRoot = createRoot(document.getElementById('root'));
  globalThis.reactRoot.render(
    <StrictMode>
      <Stage>
        <Component {...{ options, machine, signIn }} context={createActorContext(machine)} />
      </Stage>
    </StrictMode>,
  );
}

Object.assign(globalThis, blazeauth, { mount, seen });
