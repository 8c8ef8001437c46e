//! The `tracing` feature.

use kanren::prelude::*;

defrel! {
    fn parent(elder: Symbol, child: Symbol) {
        matche!((elder, child) { ("ann", "bo") | ("bo", "cy") => {} })
    }
}

#[test]
fn a_trace_can_go_to_tracing() {
    use std::sync::mpsc::{Sender, channel};
    use tracing::span::{Attributes, Id, Record};

    struct Events(Sender<String>);
    impl tracing::Subscriber for Events {
        fn enabled(&self, metadata: &tracing::Metadata<'_>) -> bool {
            metadata.target() == "kanren"
        }
        fn event(&self, event: &tracing::Event<'_>) {
            self.0.send(format!("{event:?}")).unwrap()
        }
        fn new_span(&self, _: &Attributes<'_>) -> Id {
            Id::from_u64(1)
        }
        fn record(&self, _: &Id, _: &Record<'_>) {}
        fn record_follows_from(&self, _: &Id, _: &Id) {}
        fn enter(&self, _: &Id) {}
        fn exit(&self, _: &Id) {}
    }
    let (sender, received) = channel();
    let query = run!(|child| parent("ann", child)).trace_events(&["parent"]);
    assert_eq!(tracing::subscriber::with_default(Events(sender), || query.count()), 1);
    let events: Vec<String> = received.try_iter().collect();
    assert_eq!(events.len(), 4);
    assert!(events[1].contains("parent") && events[1].contains("bo"), "{}", events[1]);
}
