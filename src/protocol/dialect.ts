export type Dialect = 'flat' | 'envelope';

export type Fields = Readonly<Record<string, unknown>>;

/** Where each dialect's service lives. */
export const VENDOR = {
  balancerUrl: 'https://balancer.blazeauth.net/v1/websocket/server',
  envelopeEndpoint: 'wss://eu1.blazeauth.net',
} as const;

export function encodePacket(dialect: Dialect, type: number, id: number, fields: Fields): string {
  const json = JSON.stringify(fields);
  const rest = json === '{}' ? '}' : `,${json.slice(1)}`;
  return dialect === 'flat'
    ? `{"type":${type},"id":${id}${rest}`
    : `{"type":${type},"payload":{"id":${id}${rest}}`;
}
