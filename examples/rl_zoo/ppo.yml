# RL Zoo's settings for PPO on any Shortlist id. See docs/guides/libraries.md.
default:
  policy: MlpPolicy  # or yard_agents.CandidatePolicy
  n_timesteps: 300_000
  n_envs: 16
  n_steps: 128
  batch_size: 256
  n_epochs: 4
  learning_rate: lin_0.003
  gae_lambda: 0.9
  ent_coef: 0.003
