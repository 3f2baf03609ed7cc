import { Entity, PrimaryColumn } from 'typeorm';

@Entity('teams')
export class Team {
  @PrimaryColumn() name!: string;
}

@Entity('users')
export class User {
  @PrimaryColumn() name!: string;
}
