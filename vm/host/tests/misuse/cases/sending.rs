use perilune_host::State;

fn moves_a_state(state: State) {
    std::thread::spawn(move || drop(state)); //~
}

fn makes_a_state_there() {
    std::thread::spawn(|| drop(State::new()));
}
