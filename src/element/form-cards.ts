import type { GateForm } from '../../machines/gate/setup.js';
import { REDEEM, type CardContent, type Command } from './card-content.js';
import type { Scene } from './flow.js';

export const isForm = (view: string): view is GateForm =>
  ['key', 'signIn', 'signUp', 'redeem'].includes(view);
export const formOf = (method: string | undefined): GateForm => (method === 'key' ? 'key' : 'signIn');

export function formCard(form: GateForm, { snapshot, settings }: Scene): CardContent {
  const { methods, offersSignUp, sentences: text } = settings;
  const back: Command | false = snapshot.status !== 'signedOut' && { label: 'back', form: null };
  const toSignUp: Command | false = offersSignUp && { label: 'useSignUp', form: 'signUp' };
  const toSignIn: Command | false = methods.map(formOf).includes('signIn') && {
    label: 'useAccount',
    form: 'signIn',
  };
  // A key that is activated by itself can never join the account.
  const takesKey = methods.includes('key') && snapshot.user?.kind !== 'account';
  const toKey: Command | false = takesKey && { label: 'useKey', form: 'key' };

  switch (form) {
    case 'key':
      return {
        icon: 'key',
        title: text.keyTitle,
        message: text.signedOut,
        fields: form,
        primary: { label: 'activate', method: 'activate', busyLabel: 'activating' },
        secondary: [toSignIn, toSignUp, back],
        offersPurchase: true,
      };
    case 'signIn':
      return {
        icon: 'account',
        title: text.accountTitle,
        message: text.accountPrompt,
        fields: form,
        primary: { label: 'signIn', method: 'activate', busyLabel: 'signingIn' },
        secondary: [toSignUp, toKey, back],
      };
    case 'signUp':
      return {
        icon: 'account',
        title: text.signUpTitle,
        message: text.signUpPrompt,
        fields: form,
        primary: { label: 'signUp', method: 'signUp', busyLabel: 'signingUp' },
        secondary: [toSignIn, back],
      };
    case 'redeem':
      return {
        icon: 'key',
        title: text.redeemTitle,
        message: text.redeemPrompt,
        fields: form,
        primary: REDEEM,
        secondary: [back],
        offersPurchase: true,
      };
  }
}
