import { Injectable, named, scopeValue, token } from 'tenon-di';

export const Url = token<string>('Url');
export const keys = {
  User: scopeValue<string>('User'),
  backup: named(Url, 'backup'),
};

@Injectable({ lifetime: 'singleton' })
export class Mail {
  dispose() {}
}
