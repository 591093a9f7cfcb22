//! Each query against brute force and against worked values. All randomness is seeded.

mod bad_input;
mod building;
mod casts;
mod characters;
mod collide;
mod common;
mod contacts;
mod distance;
mod extremes;
mod fitting;
mod hard_contacts;
mod insides;
mod more_shapes;
mod movers;
mod penetration;
mod platforms;
mod rays;
mod saving;
mod scene;
mod shape_contacts;
mod shape_pairs;
mod shapes;
mod solids;
mod sweep;
mod twins;
mod world;
