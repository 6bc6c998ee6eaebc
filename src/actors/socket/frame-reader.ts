import type { AnyActor } from 'xstate';
import { framesMachine, type FramesAction, type FramesEventType } from '../../../machines/frames.js';
import { Sealed } from '../../../machines/sealed.js';
import { BlazeauthError } from '../../base/blazeauth-error.js';
import { PANEL_EVENT_ID, decodePacket, notAPacket, type Packet } from '../../protocol/decode-packet.js';
import { readPanelEvent } from '../../protocol/panel-events.js';
import { isKnownType } from '../../protocol/read-reply.js';
import { eventOfPanelEvent } from '../../calls/chart-events.js';
import { startMirror } from '../../calls/mirror.js';
import type { Runtime } from '../../calls/runtime.js';
import { ChartState } from '../../calls/stepper.js';

let initialState: ChartState<FramesEventType, FramesAction> | undefined;

/** Reads one socket's messages: steps the frames chart, and hands on replies and panel events. */
export class FrameReader {
  readonly #runtime: Runtime;
  readonly #mirror: AnyActor | undefined;
  #state = (initialState ??= ChartState.initial(framesMachine));
  /** The header whose bytes are owed. */
  #header: Packet | undefined;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#mirror = startMirror(runtime, framesMachine, 'frames', {});
  }

  text(data: string): void {
    let packet: Packet;
    try {
      packet = decodePacket(this.#runtime.settings.dialect, data);
    } catch (error) {
      return this.#fail(error as BlazeauthError);
    }
    if (packet.type === undefined || packet.fields['binary_data'] !== true)
      return this.#step('packet', packet);
    const size = packet.fields['chunk_size'];
    if (!Number.isSafeInteger(size) || (size as number) < 0)
      return this.#fail(notAPacket('its chunk_size is no size'));
    this.#step(size === 0 ? 'header.empty' : 'header', packet);
  }

  binary(bytes: Uint8Array): void {
    if (this.#runtime.settings.dialect === 'flat' && this.#runtime.dispatcher.link?.claimBinary?.()) return;
    const isAnnounced = bytes.length === this.#header?.fields['chunk_size'];
    this.#step(isAnnounced ? 'bytes' : 'bytes.unexpected', this.#header as Packet, bytes);
  }

  dispose(): void {
    this.#mirror?.stop();
  }

  #step(event: FramesEventType, packet: Packet, bytes?: Uint8Array): void {
    const step = this.#state.on(event);
    if (!step) return;
    this.#state = step.to;
    this.#mirror?.send({ type: event });
    for (const action of step.actions) {
      if (action === 'deliverPacket') this.#deliver(packet);
      else if (action === 'keepHeader') this.#header = packet;
      else if (action === 'failLink')
        this.#fail(
          notAPacket(bytes ? 'no header announced that many bytes' : 'it is a header, while bytes are owed'),
        );
      else {
        this.#header = undefined;
        this.#runtime.dispatcher.receive(packet, bytes);
      }
    }
  }

  #deliver(packet: Packet): void {
    const { dispatcher, settings, session, time } = this.#runtime;
    if (packet.id === undefined) {
      if (isKnownType(settings, packet.type)) return this.#fail(notAPacket('it lacks an id'));
      return this.#ignore(`a packet of the unknown type ${packet.type}`);
    }
    if (packet.id !== PANEL_EVENT_ID) return dispatcher.receive(packet);
    const event = readPanelEvent(settings.dialect, packet.fields);
    if (!event) return this.#ignore('a panel event without an event_type');
    // The report goes first, so that whoever hears the event finds the entitlement already changed.
    const report = eventOfPanelEvent(settings.dialect, event, time.now());
    if (report) dispatcher.reporter.hear(report);
    if (dispatcher.link) session.send({ type: 'server.panel', name: event.name, event: new Sealed(event) });
  }

  #ignore(what: string): void {
    const error = new BlazeauthError('unsupported', `The server sent ${what}, which was ignored.`);
    this.#runtime.session.send({ type: 'fault', error });
  }

  #fail(error: BlazeauthError): void {
    this.#runtime.session.send({ type: 'link.failed', error });
  }
}
