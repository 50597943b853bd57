// Binds all the fields of every struct that commit ba2abd8 released. If a line here does not compile, its
// struct has gained or lost a field.
#include "headers.hpp"

#define FIELDS(Type, ...)                                                                                    \
    static_assert(sizeof([](Type& bound) { [[maybe_unused]] auto& [__VA_ARGS__] = bound; }) > 0)

namespace acousma {

FIELDS(Aim, direction, spread, distance);
FIELDS(Arrival, clarity, peak, time, sine, coherence, level, reverberation, spectrum_db, rate, response);
FIELDS(Atmosphere, celsius, humidity_percent, kilopascals);
FIELDS(Ballot::Point, leaning, in_phase, in_quadrature);
FIELDS(BandModel, spatial, powers);
FIELDS(Bell, hz, gain, q);
FIELDS(BinHead, alpha, widest_phase, phase_bend);
FIELDS(Breakpoint, time, hz, amplitude, phase);
FIELDS(ByteRange, first, end);
FIELDS(Carried, start, version, payload);
FIELDS(ChannelCues, delay, level, inverted);
FIELDS(CourseModel, cosines, step_exponent, terms);
FIELDS(Covariance, left, right, cross);
FIELDS(CovarianceBand, left, right, cross_re, cross_im);
FIELDS(DampedTerm, pole, amplitude);
FIELDS(Decoder::Format, rate, channels, speaker_mask, expected_frames, promised_frames, seekable, comment,
       title, artist);
FIELDS(Decoder::Loss, first, count);
FIELDS(Device, index, name, host, inputs, outputs, rate, default_output, default_input, kind, id, monitor_of,
       roles);
FIELDS(Direction, azimuth, elevation);
FIELDS(Directions, recording, azimuths, scatter, breadths, fault, pair_cues, spacing, reverberant);
FIELDS(Duet, hz, side);
FIELDS(EarResponse, rate, highest_hz, start, direct, samples);
FIELDS(Excerpt, sound, start, first_kept, kept);
FIELDS(FilterShape, grid, block, lead, highest_hz);
FIELDS(FlowFormat, rate, channels);
FIELDS(FrequencyGrid, rate, fft_size);
FIELDS(Gap, start, end);
FIELDS(Gaussian, weight, mean, deviation);
FIELDS(GreyPicture, width, height, pixels);
FIELDS(HeadCues, alpha, widest_phase, level_bend, phase_bend, level_spread_db, phase_spread);
FIELDS(Heard, channel, fault, arrival, absolute, by_brightness, whole, silent, subwoofer, by_one_microphone,
       inverted_ear, sounds_like);
FIELDS(HeardFrame, peaks, onset);
FIELDS(HeardPartial, first, peaks);
FIELDS(HeardPeak, hz, amplitude, side);
FIELDS(Hearing, directions, images, highest, rest);
FIELDS(Hearing::Direction, parts, crowding, crowding_when_sung);
FIELDS(HidingPlace, depth, feedback);
FIELDS(Histogram, widest, weights);
FIELDS(HistogramPeak, azimuth, height, weight, saddle);
FIELDS(Hrtf, rate, measurements, equalise);
FIELDS(Hrtf::Measurement, direction, response, delays);
FIELDS(HullFace, corners, normal, clearance);
FIELDS(InformingBits, first_wrong, count);
FIELDS(Keyframe, time, position);
FIELDS(Knot, point, hz_slope, amplitude_slope);
FIELDS(LappedRun, first, frames, joined_before, joined_after);
FIELDS(Layout, name, speakers, crossover_hz, notes, equalise, own_ears);
FIELDS(Libav, format, resample, av_channel_layout_copy, av_channel_layout_default, av_dict_free, av_dict_get,
       av_dict_set, av_find_best_stream, av_frame_alloc, av_frame_free, av_frame_unref, av_log_set_level,
       av_packet_alloc, av_packet_free, av_packet_unref, av_read_frame, av_rescale_q, avcodec_alloc_context3,
       avcodec_free_context, avcodec_open2, avcodec_parameters_to_context, avcodec_receive_frame,
       avcodec_send_packet, avformat_close_input, avformat_find_stream_info, avformat_open_input, swr_alloc,
       swr_close, swr_convert_frame, swr_free);
FIELDS(Likeness, correlation, lag);
FIELDS(Listening, swap_ears, one_will_do, subwoofers, correction);
FIELDS(Localisation, directions, histogram, mixture, produced);
FIELDS(LocateOptions, recording, count, azimuths);
FIELDS(Mark, separator, newer_version, damaged);
FIELDS(MatrixView<float>, first, row_step, column_step);
FIELDS(MeasuredHead::Ear, delay, spectrum, magnitude);
FIELDS(MeasuredSpeaker, speaker, confidence, ambiguous, heard, level, response, late, misplaced);
FIELDS(MethodKind, name, help, make);
FIELDS(MicrophoneCorrection, name, points);
FIELDS(MicrophoneCorrection::Point, hz, level);
FIELDS(MixReport, gain, kilobits_a_second, mark_below_mix, mean_noise_to_mask, share_unmasked);
FIELDS(NamedStem, name, clip);
FIELDS(NoteFrame, time, hz, level, onset);
FIELDS(Observation, bin, direction, impurity, power);
FIELDS(OggChain, links, cut_short);
FIELDS(OpenedSound, clip, notice, comment, title, artist);
FIELDS(Orders, phase, amplitude);
FIELDS(OutputFilter, output, response);
FIELDS(Packet, header, stems);
FIELDS(PacketHeader, rate, index, length, last, stems);
FIELDS(PannerKind, name, label, help, needs_head, make);
FIELDS(Partials, tracks, has_phase, rate, length);
FIELDS(PartialsOptions, estimator, tracker, window, hop, most_peaks, refinements);
FIELDS(PartsOfBin, mid, side);
FIELDS(Peak, hz, amplitude, phase, growth, chirp);
FIELDS(Pitch, hz, salience);
FIELDS(PitchRange, lowest_hz, highest_hz);
FIELDS(Place, hz, amplitude);
FIELDS(Plan, separator, entities, of_rest);
FIELDS(PlannedEntity, azimuth, part, width, remainder, cues);
FIELDS(Playback, layout, law, preview, hrtf, ambisonic_order);
FIELDS(PortAudio, library, Pa_CloseStream, Pa_GetDefaultInputDevice, Pa_GetDefaultOutputDevice,
       Pa_GetDeviceCount, Pa_GetDeviceInfo, Pa_GetErrorText, Pa_GetHostApiInfo, Pa_GetStreamInfo,
       Pa_Initialize, Pa_IsStreamActive, Pa_OpenStream, Pa_StartStream, Pa_Terminate);
FIELDS(Position, azimuth, elevation, distance);
FIELDS(Probe, speakers, rate, excitation);
FIELDS(ProductSize, rows, inner, columns);
FIELDS(Pulse, library, pa_context_connect, pa_context_disconnect, pa_context_errno,
       pa_context_get_server_info, pa_context_get_sink_info_by_name, pa_context_get_sink_info_list,
       pa_context_get_source_info_by_name, pa_context_get_source_info_list, pa_context_get_state,
       pa_context_new, pa_context_unref, pa_mainloop_dispatch, pa_mainloop_free, pa_mainloop_get_api,
       pa_mainloop_new, pa_mainloop_poll, pa_mainloop_prepare, pa_operation_cancel, pa_operation_get_state,
       pa_operation_unref, pa_stream_connect_playback, pa_stream_connect_record, pa_stream_drop,
       pa_stream_get_device_name, pa_stream_get_latency, pa_stream_get_state, pa_stream_new, pa_stream_peek,
       pa_stream_set_underflow_callback, pa_stream_unref, pa_stream_update_sample_rate,
       pa_stream_writable_size, pa_stream_write, pa_strerror);
FIELDS(Refinement, window, hop, rounds);
FIELDS(Responses, rate, start, bursts);
FIELDS(Resynthesis, model, semitones, formants);
FIELDS(Rig, playback, rate, block, panner, preview, air, stereo_pair, diffuse_gains);
FIELDS(Room, speakers, basis, turn, reverberation, plan, crossover_hz, one_microphone, inverted_microphone,
       equalised_to_hz);
FIELDS(RoomOptions, swap_ears, known_distance, behind, layout, into, equalise, own_ears, correction);
FIELDS(RoomOptions::KnownDistance, channel, distance);
FIELDS(RoomSend, signals, open);
FIELDS(Routing, gains, filters, filter_count, scratch);
FIELDS(Seconds, value);
FIELDS(Separator::Blocking, length, fade, before, after, parallel_inside);
FIELDS(SongFilter, shares, taps);
FIELDS(SoundFormat, rate, channels, frames, samples, roles, comment, title, artist);
FIELDS(SourceNmf::Size, sources, frames, bands, components);
FIELDS(SourceNmf::Tile, band, first_frame, frames, powers, up, down);
FIELDS(SourceTracker::Sources, directions, slots);
FIELDS(Speaker, channel, position, gain, delay, inverted, subwoofer, role, notes, mute, solo, direct_out,
       equaliser, ears);
FIELDS(StemLabel, name, azimuth);
FIELDS(StemModel, step_code, angle, level, correction);
FIELDS(Step, frames, cells);
FIELDS(StereoBand, left_re, left_im, right_re, right_im);
FIELDS(Stream::Side, device, channels);
FIELDS(StreamLink, client, rate, output_channels, input_channels, callbacks, dropouts, latency_seconds);
FIELDS(StreamOptions, latency, roles, may_move, follows_drift);
FIELDS(SummedFormant, below, above, highest, carrier, amplitude);
FIELDS(Survey, hz_per_bin, bins, observations);
FIELDS(SynthesisOptions, orders, oscillator);
FIELDS(Take, probe, channels, turned, rate, recording, microphones);
FIELDS(Technique, recording, fault);
FIELDS(Tilt, pitch, roll);
FIELDS(Tolerance, value, lowest, highest);
FIELDS(Tone, turns_per_frame, amplitude, phase, amplitude_step);
FIELDS(TrackingOptions, tracker, reach_hz, longest_gap, shortest, faint);
FIELDS(Traits, vibrato, axis, tremolo);
FIELDS(Transform, pitch, keep_formants, brightness, enrichment, noise, vibrato);
FIELDS(Vector3, x, y, z);
FIELDS(VirtualRoom, on, decay, level);
FIELDS(VoiceControl, position, gain, spread, on_path, air, tilt);
FIELDS(VoiceSetup, channels, origin, recording, ambience, delays, cues);
FIELDS(WholeResponse, rate, highest_hz, start, samples, nominal_rate);
FIELDS(WholeSound, samples, rate);
FIELDS(layers::Matrix, values, columns);

} // namespace acousma
