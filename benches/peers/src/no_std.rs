//! The queue in xdevs-no-std. It is flat, with room for one message a port, which is this peer's
//! fastest form. Its macro takes no generics, so there is a module for each sampler.

macro_rules! queue {
    ($module:ident, $sampler:ty) => {
        pub mod $module {
            use devs_benches::race::{Lap, timed};
            use devs_runtime::{NEVER, Time};
            use xdevs::simulator::{Config, Simulator};

            use crate::parts;

            type GeneratorState = parts::Generator<$sampler>;
            type ServerState = parts::Server<$sampler>;

            xdevs::component!(ident = Generator, output = { job<Time, 1> }, state = GeneratorState);

            impl xdevs::Atomic for Generator {
                #[inline]
                fn ta(state: &Self::State) -> Time {
                    state.sigma
                }
                #[inline]
                fn lambda(state: &Self::State, y: &mut Self::Output) {
                    y.job.add_value(state.due).unwrap();
                }
                #[inline]
                fn delta_int(state: &mut Self::State) {
                    state.internal();
                }
                #[inline]
                fn delta_ext(_: &mut Self::State, _: Time, _: &Self::Input) {}
            }

            xdevs::component!(
                ident = Buffer,
                input = { job<Time, 1>, done<Time, 1> },
                output = { job<Time, 1> },
                state = parts::Buffer,
            );

            impl xdevs::Atomic for Buffer {
                #[inline]
                fn ta(state: &Self::State) -> Time {
                    state.time_advance()
                }
                #[inline]
                fn lambda(state: &Self::State, y: &mut Self::Output) {
                    y.job.add_value(state.jobs[0]).unwrap();
                }
                #[inline]
                fn delta_int(state: &mut Self::State) {
                    state.internal();
                }
                #[inline]
                fn delta_ext(state: &mut Self::State, _: Time, x: &Self::Input) {
                    state.external(x.job.get_values(), x.done.get_values());
                }
            }

            xdevs::component!(
                ident = Server,
                input = { job<Time, 1> },
                output = { done<Time, 1> },
                state = ServerState,
            );

            impl xdevs::Atomic for Server {
                #[inline]
                fn ta(state: &Self::State) -> Time {
                    state.sigma
                }
                #[inline]
                fn lambda(state: &Self::State, y: &mut Self::Output) {
                    y.done.add_value(state.job).unwrap();
                }
                #[inline]
                fn delta_int(state: &mut Self::State) {
                    state.internal();
                }
                #[inline]
                fn delta_ext(state: &mut Self::State, elapsed: Time, x: &Self::Input) {
                    state.external(elapsed, x.job.get_values());
                }
                fn stop(state: &mut Self::State) {
                    state.stop();
                }
            }

            xdevs::component!(ident = Transducer, input = { job<Time, 1> }, state = parts::Transducer);

            impl xdevs::Atomic for Transducer {
                #[inline]
                fn ta(_: &Self::State) -> Time {
                    NEVER
                }
                #[inline]
                fn lambda(_: &Self::State, _: &mut Self::Output) {}
                #[inline]
                fn delta_int(_: &mut Self::State) {}
                #[inline]
                fn delta_ext(state: &mut Self::State, elapsed: Time, x: &Self::Input) {
                    state.external(elapsed, x.job.get_values());
                }
                fn stop(state: &mut Self::State) {
                    state.stop();
                }
            }

            xdevs::component!(
                ident = Queue,
                components = {
                    generator: Generator,
                    buffer: Buffer,
                    server: Server,
                    transducer: Transducer,
                },
                couplings = {
                    generator.job -> buffer.job,
                    buffer.job -> server.job,
                    server.done -> buffer.done,
                    server.done -> transducer.job,
                }
            );

            pub fn queue(end: Time) -> Lap {
                let (generator, buffer, server, transducer) = parts::new();
                let mut simulator = Simulator::new(Queue::new(
                    Generator::new(generator),
                    Buffer::new(buffer),
                    Server::new(server),
                    Transducer::new(transducer),
                ));
                let config = Config::new(0.0, end, 1.0, None);
                let ((), seconds) = timed(|| simulator.simulate_vt(&config));
                Lap { seconds, answer: parts::answer(end) }
            }
        }
    };
}

queue!(logarithm, devs_benches::samplers::Logarithm);
queue!(ziggurat, devs_runtime::times::Exponential);
