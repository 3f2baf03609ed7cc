import { Injectable } from 'tenon-di';

@Injectable({ lifetime: 'scoped' })
export class Mailer {
  send(address: string): void {
    console.log(`Welcome, ${address}`);
  }

  dispose(): void {
    console.log('Mail connection closed');
  }
}
